/** The same question for an OData service and for hand-written routes. Its values change from request to request. */
export interface Query {
  readonly title: string;
  odata(number: number): string;
  plain(number: number): string;
}

const orderId = (number: number): number => 10248 + (number % 800);
const freight = (number: number): number => number % 100;

export const QUERIES: readonly Query[] = [
  {
    title: 'An order by its key',
    odata: (number) => `Orders(${orderId(number)})`,
    plain: (number) => `orders/${orderId(number)}`,
  },
  {
    title: 'A filtered, sorted page of 50 orders',
    odata: (number) =>
      `Orders?$filter=Freight%20gt%20${freight(number)}&$orderby=OrderDate%20desc,OrderID&$top=50`,
    plain: (number) => `orders?freightAbove=${freight(number)}`,
  },
  {
    title: '20 orders with their lines',
    odata: (number) =>
      `Orders?$filter=OrderID%20ge%20${orderId(number)}&$orderby=OrderID&$top=20&$expand=Order_Details`,
    plain: (number) => `orders-with-lines?from=${orderId(number)}`,
  },
];
