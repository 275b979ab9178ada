/**
 * A partition is an eighth of the range of lane ids. One job covers a partition, and one worker scans it at a
 * time. Every worker must agree on the number, because the partition's lock is what keeps its lanes in order.
 */
export const PARTITIONS: readonly number[] = [0, 1, 2, 3, 4, 5, 6, 7];

export function partitionOf(laneId: string): number {
  return parseInt(laneId.charAt(0), 16) >> 1;
}

export function firstLaneOf(partition: number): string {
  return `${(partition * 2).toString(16)}0000000-0000-0000-0000-000000000000`;
}

export function lastLaneOf(partition: number): string {
  return `${(partition * 2 + 1).toString(16)}fffffff-ffff-ffff-ffff-ffffffffffff`;
}
