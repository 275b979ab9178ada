import type UPlot from 'uplot';

export interface Look {
  readonly lines: readonly { readonly colour: string; readonly filled?: boolean }[];
  readonly format: (amount: number) => string;
  /** For milliseconds, where one replayed command would flatten all the rest. */
  readonly logarithmic?: boolean;
}

const FONT = '11px Inter, system-ui, sans-serif';
const CLOCK = new Intl.DateTimeFormat(undefined, { hour: '2-digit', minute: '2-digit', hourCycle: 'h23' });
const ROUND_DURATIONS = [1, 10, 100, 1000, 10_000, 60_000, 600_000, 3_600_000, 86_400_000];

/** A canvas knows nothing of `var()` or `light-dark()`, so the colour is worked out on an element. */
function resolve(element: HTMLElement, property: string, opacity = 1): string {
  element.style.color = `var(${property})`;
  return getComputedStyle(element).color.replace(')', `, ${opacity})`);
}

export function chartOptions(
  element: HTMLElement,
  { lines, format, logarithmic }: Look,
): Omit<UPlot.Options, 'width' | 'height'> {
  const axis: UPlot.Axis = {
    font: FONT,
    stroke: resolve(element, '--text-soft'),
    ticks: { show: false },
    gap: 6,
  };
  const linear: UPlot.Scale = { range: (_plot, _least, most) => [0, most > 0 ? most * 1.1 : 1] };
  const byTens: UPlot.Scale = { distr: 3, range: (_plot, _least, most) => [1, Math.max(100, most * 2)] };
  return {
    legend: { show: false },
    padding: [8, 14, 0, 0],
    cursor: { y: false, drag: { x: false, y: false } },
    scales: { y: logarithmic ? byTens : linear },
    axes: [
      {
        ...axis,
        size: 24,
        space: 70,
        grid: { show: false },
        values: (_plot, times) => times.map((time) => CLOCK.format(time * 1000)),
      },
      {
        ...axis,
        size: 50,
        space: 32,
        grid: { stroke: resolve(element, '--line'), width: 1 },
        values: (_plot, amounts) => amounts.map(format),
        ...(logarithmic && {
          splits: (_plot, _axis, _least, most) => ROUND_DURATIONS.filter((amount) => amount <= most),
          filter: (_plot, amounts) => amounts,
        }),
      },
    ],
    series: [
      {},
      ...lines.map(({ colour, filled }): UPlot.Series => ({
        stroke: resolve(element, colour),
        fill: filled ? resolve(element, colour, 0.1) : undefined,
        width: 1.5,
        points: { show: false, filter: lonePoints, size: 4, fill: resolve(element, colour) },
      })),
    ],
  };
}

/** A value with a gap on each side makes no line, and gets a dot. */
function lonePoints({ data }: UPlot, series: number): number[] {
  const values = Array.from(data[series] ?? []);
  const has = (index: number): boolean => typeof values[index] === 'number';
  return [...values.keys()].filter((index) => has(index) && !has(index - 1) && !has(index + 1));
}
