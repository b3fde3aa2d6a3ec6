// Where a scene lies in the plane, and ways to move it. Points on the screen count the screen's own pixels.

import {
    divide, formatPower, formatUnits, fromNumber, log10, multiply, parseDecimal, toNumber, toUnits,
} from './decimal.js';
import {amended, setting, textOf} from './scene.js';

/** @typedef {import('./decimal.js').Decimal} Decimal */
/** @typedef {import('./scene.js').Scene} Scene */
/** @typedef {{width: number, height: number}} Size */
/** @typedef {{x: number, y: number}} Point */

/**
 * @typedef {object} Camera
 * @property {Scene} scene
 * @property {Size} size
 * @property {Decimal} re
 * @property {Decimal} im
 * @property {Decimal} pixelsPerUnit
 * @property {number} logZoom to base 10
 * @property {number} places the decimal places that a centre needs
 * @property {DOMMatrix} shape from the screen's directions to the plane's: mirror, turn and stretch
 */

/**
 * A point of the plane, held exactly.
 * @typedef {{camera: Camera, point: Point}} Anchor
 */

const SPARE_PLACES = 8;
const ZOOM_DIGITS = 7;

/** @param {Scene} scene @param {string} name @returns {Decimal} */
const decimalIn = (scene, name) => /** @type {Decimal} */ (parseDecimal(textOf(scene, name)));

/** @param {Scene} scene @param {string} name @param {number} otherwise */
const numberIn = (scene, name, otherwise) => Number(scene[name] ?? otherwise);

/** @param {Scene} scene that the program has read @param {Size} size @returns {Camera} */
export function cameraOf(scene, size) {
    const zoom = decimalIn(scene, 'zoom'), pixelsPerUnit = multiply(zoom, fromNumber(size.height / 4));
    const stretch = numberIn(scene, 'stretch', 1), direction = numberIn(scene, 'stretch-angle', 0);
    const stretching = stretch === 1
        ? new DOMMatrix()
        : new DOMMatrix().rotate(direction).scale(stretch, 1 / stretch).rotate(-direction);
    return {
        scene, size, pixelsPerUnit,
        re: decimalIn(scene, 're'),
        im: decimalIn(scene, 'im'),
        logZoom: log10(zoom),
        places: Math.ceil(Math.max(log10(pixelsPerUnit), 0) + Math.abs(Math.log10(stretch))) + SPARE_PLACES,
        shape: stretching.rotate(numberIn(scene, 'rotate', 0)).scale(1, scene.reflect === 'true' ? 1 : -1),
    };
}

/** @param {Size} size @returns {Point} */
export function middleOf(size) {
    return {x: size.width / 2, y: size.height / 2};
}

/**
 * From the centre to that point, in units of 10^-places.
 * @param {Anchor} anchor @param {number} places @returns {{re: bigint, im: bigint}}
 */
function offsetOf({camera, point}, places) {
    const middle = middleOf(camera.size);
    const {x, y} = camera.shape.transformPoint({x: point.x - middle.x, y: point.y - middle.y});
    return {
        re: divide(fromNumber(x), camera.pixelsPerUnit, places),
        im: divide(fromNumber(y), camera.pixelsPerUnit, places),
    };
}

/**
 * The anchor's coordinates, less an offset.
 * @param {Anchor} anchor @param {number} places @returns {{re: string, im: string}}
 */
export function coordinatesOf(anchor, places, less = {re: 0n, im: 0n}) {
    const offset = offsetOf(anchor, places);
    return {
        re: formatUnits(toUnits(anchor.camera.re, places) + offset.re - less.re, places),
        im: formatUnits(toUnits(anchor.camera.im, places) + offset.im - less.im, places),
    };
}

/** @param {number} logZoom @returns {string} */
export function zoomText(logZoom) {
    const {least, most} = setting('zoom');
    return formatPower(Math.min(Math.max(logZoom, least + 1), most - 1), ZOOM_DIGITS);
}

/**
 * A zoom frames a picture's height. This backs out until what it frames fits a narrow window too.
 * @param {Scene} scene @param {Size} size @returns {Scene}
 */
export function fitted(scene, {width, height}) {
    const FRAMED_ASPECT = 1.15, share = width / height / FRAMED_ASPECT;
    return share < 1 ? amended(scene, {zoom: formatPower(log10(decimalIn(scene, 'zoom')) + Math.log10(share), 3)})
        : scene;
}

/**
 * The scene that has the anchor at that point. Moves from one anchor add up no error, however deep they go.
 * @param {Anchor} anchor @param {Point} point
 * @param {{logFactor?: number, degrees?: number}} change from the anchor's view; the picture turns clockwise
 * @returns {Scene}
 */
export function moved(anchor, point, {logFactor = 0, degrees = 0}) {
    const {scene, size, logZoom} = anchor.camera;
    const turn = numberIn(scene, 'rotate', 0) + (scene.reflect === 'true' ? -degrees : degrees);
    const rotate = Number((turn - 360 * Math.round(turn / 360)).toFixed(3));
    const next = amended(scene, {
        ...logFactor ? {zoom: zoomText(logZoom + logFactor)} : {},
        ...degrees ? {rotate: rotate ? String(rotate) : ''} : {},
    });
    const middle = middleOf(size);
    // A centre that stays keeps the digits that it has beyond this zoom.
    if ([anchor.point, point].every(({x, y}) => x === middle.x && y === middle.y)) return next;
    const camera = cameraOf(next, size);
    const centre = coordinatesOf(anchor, camera.places, offsetOf({camera, point}, camera.places));
    const isInRange = Object.values(centre).every(text => Math.abs(Number(text)) < 10 ** setting('re').most);
    return isInRange ? amended(next, centre) : scene;
}

/**
 * From one camera's pixels to another's, or null if they have too little in common.
 * @param {Camera} from @param {Camera} to @returns {DOMMatrix | null}
 */
export function between(from, to) {
    const LOG_MOST_SCALE = 3, MOST_SCREENS = 4;
    const logScale = log10(to.pixelsPerUnit) - log10(from.pixelsPerUnit);
    if (Math.abs(logScale) > LOG_MOST_SCALE) return null;
    const [x, y] = [[from.re, to.re], [from.im, to.im]].map(([a, b]) => toNumber(multiply(
        {digits: toUnits(a, to.places) - toUnits(b, to.places), exponent: -to.places}, to.pixelsPerUnit)));
    const scale = 10 ** logScale, start = middleOf(from.size), end = middleOf(to.size);
    const apart = to.shape.inverse().transformPoint({x, y});
    if (!(Math.hypot(apart.x, apart.y) < MOST_SCREENS * Math.max(scale, 1) * Math.hypot(end.x, end.y))) return null;
    return new DOMMatrix().translate(end.x + apart.x, end.y + apart.y).scale(scale)
        .multiply(to.shape.inverse()).multiply(from.shape).translate(-start.x, -start.y);
}
