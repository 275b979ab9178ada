import 'uplot/dist/uPlot.min.css';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import UPlot from 'uplot';
import { useTheme } from '../shell/theme.js';
import { TimeOfDay } from '../widgets/time.js';
import { chartOptions, type Look } from './chart-options.js';

export interface Line<Point> {
  readonly name: string;
  /** A custom property of the style sheet. */
  readonly colour: string;
  readonly filled?: boolean;
  readonly value: (point: Point) => number | null;
}

interface Props<Point> extends Look {
  readonly title: string;
  readonly points: readonly Point[];
  readonly lines: readonly Line<Point>[];
}

/** The legend gives the values under the pointer, or else the latest. */
export function TimeChart<Point extends { readonly at: string }>(props: Props<Point>): ReactNode {
  const { title, points, lines, format, logarithmic } = props;
  const frame = useRef<HTMLDivElement>(null);
  const [plot, setPlot] = useState<UPlot>();
  const [pointed, setPointed] = useState<number | null>();
  const theme = useTheme();

  useEffect(() => {
    const element = frame.current as HTMLDivElement;
    const size = (): { width: number; height: number } => ({
      width: element.clientWidth,
      height: element.clientHeight,
    });
    const options = chartOptions(element, { lines, format, logarithmic });
    const hooks = { setCursor: [({ cursor }: UPlot) => setPointed(cursor.idx)] };
    const made = new UPlot({ ...options, ...size(), hooks }, undefined, element);
    const observer = new ResizeObserver(() => made.setSize(size()));
    observer.observe(element);
    setPlot(made);
    return () => {
      observer.disconnect();
      made.destroy();
    };
  }, [lines, format, logarithmic, theme]);

  useEffect(() => {
    const times = points.map(({ at }) => Date.parse(at) / 1000);
    // A line that never leaves zero is not drawn, so that a healthy chart has no red in it.
    plot?.setData([times, ...lines.map(({ value }) => points.map(points.some(value) ? value : () => null))]);
  }, [plot, points, lines]);

  const shown = points.at(pointed ?? -1);
  const isEmpty = !lines.some(({ value }) => points.some(value));
  return (
    <figure className="chart">
      <figcaption>
        {title}{' '}
        <span className="soft">{shown && typeof pointed === 'number' && <TimeOfDay time={shown.at} />}</span>
      </figcaption>
      <ul>
        {lines.map(({ name, colour, value }) => {
          const amount = shown ? value(shown) : null;
          return (
            <li key={name}>
              <i style={{ background: `var(${colour})` }} /> {name}{' '}
              <strong>{amount === null ? '–' : format(amount)}</strong>
            </li>
          );
        })}
      </ul>
      <div className="plot" ref={frame} aria-hidden />
      {isEmpty && <p className="soft">Nothing in this period</p>}
    </figure>
  );
}
