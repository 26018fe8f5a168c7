import type { JSX } from '../../html/index.ts';
import type { Tone } from '../parts/values.tsx';

const HEIGHT = 100;
const SLOT = 10;

interface Series {
  readonly label: string;
  readonly tone?: Tone;
  /** One for each slot. Null is a gap. */
  readonly values: readonly (number | null)[];
}

interface ChartProps {
  readonly title: string;
  /** The figure that sums it up, and what that is. */
  readonly figure: string;
  readonly caption: string;
  /** Bars are stacked. */
  readonly kind: 'bars' | 'lines';
  readonly series: readonly Series[];
  /** When each slot starts. */
  readonly times: readonly string[];
  readonly format: (value: number) => string;
}

/** The first of 2, 4, 6, 8, 10, 20 … that is not below a value. Half of each is a round number too. */
function ceilingFor(value: number): number {
  const power = 10 ** Math.floor(Math.log10(Math.max(value, 2)));
  return power * ([2, 4, 6, 8, 10].find((factor) => factor * power >= value) ?? 10);
}

const stackedUpTo = (series: readonly Series[], count: number, slot: number): number =>
  series.slice(0, count).reduce((total, { values }) => total + (values[slot] ?? 0), 0);

/** An SVG that stretches, with its labels in HTML around it, so that these keep their size. */
export function Chart({ title, figure, caption, kind, series, times, format }: ChartProps): JSX.Element {
  const peaks =
    kind === 'bars'
      ? times.map((_, slot) => stackedUpTo(series, series.length, slot))
      : series.flatMap(({ values }) => values);
  const top = ceilingFor(Math.max(...peaks.map(Number)));
  const y = (value: number): string => (HEIGHT - (value / top) * HEIGHT).toFixed(1);
  const bars = ({ values }: Series, index: number): string[] =>
    values.map((value, slot) => {
      const base = stackedUpTo(series, index, slot);
      // The smallest must still be seen.
      return value
        ? `M${slot * SLOT + 1} ${y(base)}V${y(base + Math.max(value, top / 70))}h${SLOT - 2}V${y(base)}z`
        : '';
    });
  const line = ({ values }: Series): string[] =>
    values.map((value, slot) =>
      value === null ? '' : `${(values[slot - 1] ?? null) === null ? 'M' : 'L'}${(slot + 0.5) * SLOT} ${y(value)}h0`,
    );
  const readings = (slot: number): string =>
    [
      times[slot],
      ...series.map(
        ({ label, values }) => `${label}: ${typeof values[slot] === 'number' ? format(values[slot]) : '–'}`,
      ),
    ].join('\n');
  return (
    <div class="card admin-chart">
      <div class="admin-chart-head">
        <div>
          <h2>{title}</h2>
          <p>
            <strong>{figure}</strong> <small>{caption}</small>
          </p>
        </div>
        <ul>{series.length > 1 && series.map(({ label, tone }) => <li class={tone}>{label}</li>)}</ul>
      </div>
      <div class="admin-plot">
        <div class="admin-scale" aria-hidden="true">
          {[top, top / 2, 0].map((value) => (
            <span>{format(value)}</span>
          ))}
        </div>
        <svg
          viewBox={`0 0 ${times.length * SLOT} ${HEIGHT}`}
          preserveAspectRatio="none"
          role="img"
          aria-label={`${title}: ${figure} ${caption}`}
        >
          <path class="grid" d={[0, HEIGHT / 2, HEIGHT].map((at) => `M0 ${at}H${times.length * SLOT}`).join('')} />
          {series.map((one, index) => (
            <path class={`${kind} ${one.tone ?? ''}`} d={(kind === 'bars' ? bars(one, index) : line(one)).join('')} />
          ))}
          {times.map((_, slot) => (
            <rect x={slot * SLOT} width={SLOT} height={HEIGHT}>
              <title>{readings(slot)}</title>
            </rect>
          ))}
        </svg>
        <div class="admin-times" aria-hidden="true">
          {[0, Math.floor(times.length / 2), times.length - 1].map((slot) => (
            <span>{times[slot]}</span>
          ))}
        </div>
      </div>
    </div>
  );
}
