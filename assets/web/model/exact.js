/** Exact fractions, so that 0.1 × 30 is 3. As sten/rounding.py. */

/** The decimal that was typed. @param {number} number @returns {Fraction} */
export function exact(number) {
  const [digits, exponent = "0"] = String(number).split("e");
  const [whole, decimals = ""] = digits.split(".");
  const power = Number(exponent) - decimals.length;
  const scale = 10n ** BigInt(Math.abs(power));
  return power < 0 ? [BigInt(whole + decimals), scale] : [BigInt(whole + decimals) * scale, 1n];
}

/** @type {(a: Fraction, b: Fraction) => Fraction} */
export const plus = ([p, q], [r, s]) => [p * s + r * q, q * s];
/** @type {(a: Fraction, b: Fraction) => Fraction} */
export const minus = (a, [r, s]) => plus(a, [-r, s]);
/** @type {(a: Fraction, b: Fraction) => Fraction} */
export const times = ([p, q], [r, s]) => [p * r, q * s];
/** @type {(a: Fraction, b: Fraction) => Fraction} */
export const over = ([p, q], [r, s]) => [p * s, q * r];
/** Of a fraction that is not negative. @type {(a: Fraction) => number} */
export const floor = ([p, q]) => Number(p / q);
/** @type {(a: Fraction) => number} */
export const ceil = ([p, q]) => Number((p + q - 1n) / q);

/** A sum or product without the dust of floating point. @param {number} number */
export const tidy = (number) => Number(number.toPrecision(14));

/** A sum of capacities, each cut to nine decimals. @param {number} a @param {number} b */
export function added(a, b) {
  const [first, second] = [a, b].map((value) => floor(times(exact(value), exact(1e9))));
  return (first + second) / 1e9;
}
