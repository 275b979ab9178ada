export type DecimalMark = 'point' | 'comma';

const MARKS = { point: ['.', ','], comma: [',', '.'] } as const;

// Thousands come in threes, or in India's twos before the last three, and never after a leading zero.
const SPELLINGS = Object.fromEntries(
  Object.entries(MARKS).map(([name, [mark, other]]) => {
    const whole = `\\d*|[1-9]\\d{0,2}(?:[${other}' ]\\d{3})+|[1-9]\\d?(?:[${other}]\\d{2})+[${other}]\\d{3}`;
    return [name, new RegExp(`^([+-]?)(${whole})(?:[${mark}](\\d*))?([eE][+-]?\\d+)?$`)];
  }),
) as Record<DecimalMark, RegExp>;

/** A number as JSON writes it, or nothing if the text is not a number with this decimal mark. */
export function readNumber(text: string, mark: DecimalMark): string | undefined {
  if (/^-?(0|[1-9]\d*)$/.test(text)) return text;
  const plain = text
    .normalize('NFKC')
    .replace('−', '-')
    .replaceAll('’', "'")
    .replace(/^\((.*)\)$/, '-$1');
  const [, sign, whole, fraction = '', exponent = ''] = SPELLINGS[mark].exec(plain) ?? [];
  if (whole === undefined || whole + fraction === '') return undefined;
  const digits = whole.replace(/\D/g, '').replace(/^0+/, '') || '0';
  return `${sign === '-' ? '-' : ''}${digits}${fraction && `.${fraction}`}${exponent}`;
}
