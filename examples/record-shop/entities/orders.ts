import { Column, Entity, JoinColumn, ManyToOne, PrimaryColumn, PrimaryGeneratedColumn } from 'typeorm';
import { Album } from './music.js';

@Entity('Orders')
export class Order {
  @PrimaryGeneratedColumn('identity', { name: 'Id' })
  id!: number;

  @Column('varchar', { name: 'Customer', length: 120 })
  customer!: string;

  @Column('enum', {
    name: 'Status',
    enum: ['draft', 'placed', 'shipped'],
    enumName: 'OrderStatus',
    default: 'draft',
  })
  status!: 'draft' | 'placed' | 'shipped';

  @Column('numeric', { name: 'Total', precision: 12, scale: 2, nullable: true })
  total!: string | null;

  @Column('text', { name: 'PaymentId', nullable: true })
  paymentId!: string | null;

  @Column('timestamptz', { name: 'PlacedAt', nullable: true })
  placedAt!: Date | null;

  @Column('timestamptz', { name: 'ShippedAt', nullable: true })
  shippedAt!: Date | null;
}

@Entity('OrderLines')
export class OrderLine {
  @PrimaryColumn('integer', { name: 'OrderId' })
  orderId!: number;

  @PrimaryColumn('integer', { name: 'AlbumId' })
  albumId!: number;

  @Column('smallint', { name: 'Quantity', default: 1 })
  quantity!: number;

  @ManyToOne(() => Order, { onDelete: 'CASCADE' })
  @JoinColumn({ name: 'OrderId' })
  order!: Order;

  @ManyToOne(() => Album)
  @JoinColumn({ name: 'AlbumId' })
  album!: Album;
}
