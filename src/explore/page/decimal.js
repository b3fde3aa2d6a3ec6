// Decimals of any length, from and to the program's plain spelling. Coordinates are only ever these, or text.

/**
 * The value digits * 10^exponent.
 * @typedef {{digits: bigint, exponent: number}} Decimal
 */

/** @param {string} text @returns {Decimal | null} */
export function parseDecimal(text) {
    const parts = /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,9}))?$/i.exec(text);
    if (!parts) return null;
    const [, sign, whole, fraction = '', exponent = '0'] = parts;
    if (!whole && !fraction) return null;
    const size = BigInt(whole + fraction);
    return {digits: sign === '-' ? -size : size, exponent: size ? Number(exponent) - fraction.length : 0};
}

/** @param {number} value which must be finite @returns {Decimal} */
export function fromNumber(value) {
    return /** @type {Decimal} */ (parseDecimal(String(value)));
}

/** @param {bigint} value @returns {bigint} */
function absolute(value) {
    return value < 0n ? -value : value;
}

/**
 * Of the absolute value.
 * @param {Decimal} value @returns {number}
 */
export function log10({digits, exponent}) {
    const LEADING_HEX_DIGITS = 14;
    const hex = absolute(digits).toString(16);
    const dropped = Math.max(hex.length - LEADING_HEX_DIGITS, 0);
    return Math.log10(parseInt(hex.slice(0, LEADING_HEX_DIGITS), 16)) + dropped * Math.log10(16) + exponent;
}

/**
 * For what is small and need not be exact, such as a distance in pixels.
 * @param {Decimal} value
 */
export function toNumber(value) {
    return (value.digits < 0n ? -1 : 1) * 10 ** log10(value);
}

/** @param {Decimal} a @param {Decimal} b @returns {Decimal} */
export function multiply(a, b) {
    return {digits: a.digits * b.digits, exponent: a.exponent + b.exponent};
}

/**
 * The quotient in units of 10^-places, rounded. The divisor must be positive.
 * @param {Decimal} dividend @param {Decimal} divisor @param {number} places @returns {bigint}
 */
export function divide(dividend, divisor, places) {
    if (log10(dividend) - log10(divisor) + places < -1) return 0n;
    const shift = dividend.exponent - divisor.exponent + places;
    const above = absolute(dividend.digits) * 10n ** BigInt(Math.max(shift, 0));
    const below = divisor.digits * 10n ** BigInt(Math.max(-shift, 0));
    const size = (2n * above + below) / (2n * below);
    return dividend.digits < 0n ? -size : size;
}

/**
 * In units of 10^-places, rounded.
 * @param {Decimal} value @param {number} places @returns {bigint}
 */
export function toUnits(value, places) {
    return divide(value, {digits: 1n, exponent: 0}, places);
}

/**
 * With no zeros at the end.
 * @param {bigint} units @param {number} places @returns {string}
 */
export function formatUnits(units, places) {
    const text = absolute(units).toString().padStart(places + 1, '0');
    const point = text.length - places;
    let end = text.length;
    while (end > point && text[end - 1] === '0') end--;
    return `${units < 0n ? '-' : ''}${text.slice(0, point)}${end > point ? '.' : ''}${text.slice(point, end)}`;
}

/**
 * 10^logarithm, such as 2.5e300.
 * @param {number} logarithm @param {number} digits @returns {string}
 */
export function formatPower(logarithm, digits) {
    const PLAIN_EXPONENTS = 4;
    if (Math.abs(logarithm) < PLAIN_EXPONENTS) return String(Number((10 ** logarithm).toPrecision(digits)));
    const exponent = Math.floor(logarithm);
    const mantissa = Number((10 ** (logarithm - exponent)).toPrecision(digits));
    return mantissa < 10 ? `${mantissa}e${exponent}` : `1e${exponent + 1}`;
}
