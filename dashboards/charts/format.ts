export function tickText(value: number): string {
  const size = Math.abs(value);
  const short = Number(value.toPrecision(10));
  const text = size !== 0 && (size < 1e-3 || size >= 1e6) ? short.toExponential() : String(short);
  return text.replace('e+', 'e');
}

export const timeLabel = (countBuilding: boolean): string =>
  countBuilding ? 'Time with building (s)' : 'Time (s)';
