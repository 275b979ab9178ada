import { ExactNumber, type JsonObject } from '#json';
import type { SourceRecord } from '../files/source.js';

const LABEL = /^((grand |sub)?totals?|sum|summe|gesamt):?$/i;
const ROUNDING = 0.005;

/** Tells a spreadsheet's row of totals from a record that happens to be called Total: its numbers are the sums so far. */
export class TotalsWatch {
  private readonly sums = new Map<string, number>();

  isTotalsRow({ fields }: SourceRecord, values: JsonObject): boolean {
    const isLabelled = fields.some(([, cell]) => typeof cell === 'string' && LABEL.test(cell));
    let isSum = false;
    for (const [name, value] of Object.entries(values)) {
      if (typeof value !== 'number' && !(value instanceof ExactNumber)) continue;
      const [number, sum] = [Number(String(value)), this.sums.get(name) ?? 0];
      isSum ||= number !== 0 && Math.abs(number - sum) < ROUNDING;
      this.sums.set(name, sum + number);
    }
    return isLabelled && isSum;
  }
}
