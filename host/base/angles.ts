// Angles are in radians, except in text for people.

/** V8 folds a constant into the code that uses it only if it is not exported. */
const TURN = 2 * Math.PI;
export const FULL_TURN = TURN;
export const DEGREE = Math.PI / 180;

/** The same angle, between -π and π. */
export function wrap(angle: number): number {
  return angle - TURN * Math.floor(angle * (1 / TURN) + 0.5);
}

export function degrees(radians: number): string {
  return `${Number(((radians * 180) / Math.PI).toFixed(1))}°`;
}

/** An angle or a rate of turn that names its unit, such as `30deg`, `30°/s` or `0.5 rad`; else undefined. */
export function angleWithUnit(text: string): number | undefined {
  const match = /^\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*(deg(?:rees?)?|°|rad(?:ians?)?)(?:\/s)?\s*$/i.exec(
    text,
  );
  if (!match) return undefined;
  const [, value, unit] = match;
  return /^rad/i.test(unit) ? Number(value) : (Number(value) * Math.PI) / 180;
}
