// The picture: a pile of canvases, each of some earlier view, placed where that lies in the present one.

import {between} from './camera.js';
import {byId, element} from './dom.js';
import {filtered} from './scene.js';
import {copyTile} from './server.js';
import {listen, resize, state} from './state.js';

/** @typedef {import('./camera.js').Camera} Camera */

/**
 * @typedef {object} Sheet
 * @property {HTMLCanvasElement} canvas
 * @property {Camera} camera
 * @property {number} side of its pixels, in the camera's
 * @property {string} style a text of all of its scene but the place
 * @property {boolean} isWhole
 */

const MOST_SHEETS = 6, GLIDE_MILLISECONDS = 130, MILLISECONDS_BETWEEN_SHOWINGS = 200;
const PLACE = ['re', 'im', 'zoom', 'rotate', 'reflect', 'stretch', 'stretch-angle'];

/**
 * The oldest is first.
 * @type {Sheet[]}
 */
let sheets = [];

/** @type {Camera | null} */
let shown = null;

/**
 * A browser may copy the whole canvas for each frame in which it changes, so tiles gather here first.
 * @type {{camera: Camera, side: number, image: ImageData, hasNewTiles: boolean} | null}
 */
let draft = null;
let showTimer = 0;

// For use again, by the side of their pixels: fresh memory is slow.
const spares = /** @type {Map<number, HTMLCanvasElement>} */ (new Map());
const images = /** @type {Map<number, ImageData>} */ (new Map());

/** @returns {import('./camera.js').Size} */
export function screenSize() {
    const {width, height} = byId('picture').getBoundingClientRect();
    return {
        width: Math.max(Math.round(width * devicePixelRatio), 1),
        height: Math.max(Math.round(height * devicePixelRatio), 1),
    };
}

/** @param {Camera} camera */
function styleOf(camera) {
    return JSON.stringify(filtered(camera.scene, row => !PLACE.includes(row.name)));
}

// The sharpest lies on top, so that a sketch covers only what is worse than it.
function arrange() {
    const style = styleOf(state.camera);
    const ranked = sheets.map(sheet => {
        const matrix = between(sheet.camera, state.camera);
        const placed = (matrix || new DOMMatrix()).scale(sheet.side);
        sheet.canvas.style.transform = new DOMMatrix().scale(1 / devicePixelRatio).multiply(placed).toString();
        sheet.canvas.classList.toggle('elsewhere', !matrix);
        const grain = Math.sqrt(Math.abs(placed.a * placed.d - placed.b * placed.c));
        return {sheet, blur: matrix && sheet.style === style ? Math.max(grain, 1.001) : Number.MAX_VALUE};
    });
    ranked.sort((a, b) => b.blur - a.blur).forEach(({sheet}, rank) => {
        sheet.canvas.style.zIndex = String(rank);
    });
}

/** @param {Sheet} sheet */
function discard(sheet) {
    sheet.canvas.remove();
    sheets = sheets.filter(other => other !== sheet);
    spares.set(sheet.side, sheet.canvas);
}

/** @param {Camera} camera @param {number} side @param {ImageData} image @returns {Sheet} */
function addSheet(camera, side, {width, height}) {
    if (sheets.length >= MOST_SHEETS) {
        const older = sheets.slice(0, -2);
        discard(older.find(sheet => !sheet.isWhole) || older.find(sheet => sheet.side > 1) || older[0]);
    }
    const canvas = spares.get(side) || element('canvas');
    spares.delete(side);
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, {width, height});
    const sheet = {canvas, camera, side, style: styleOf(camera), isWhole: false};
    sheets.push(sheet);
    byId('sheets').append(canvas);
    arrange();
    return sheet;
}

/** Shows the tiles that have come so far. */
function showTiles() {
    clearTimeout(showTimer);
    showTimer = 0;
    if (!draft || !draft.hasNewTiles) return;
    const {camera, side, image} = draft;
    const sheet = sheets.find(each => each.camera === camera && each.side === side) || addSheet(camera, side, image);
    /** @type {CanvasRenderingContext2D} */ (sheet.canvas.getContext('2d')).putImageData(image, 0, 0);
    draft.hasNewTiles = false;
}

/** @param {Camera} camera @param {number} side @returns {ImageData} */
function blankImage({size}, side) {
    const [width, height] = [size.width, size.height].map(length => Math.ceil(length / side)), old = images.get(side);
    const image = old && old.width === width && old.height === height ? old : new ImageData(width, height);
    image.data.fill(0);
    images.set(side, image);
    return image;
}

/** @param {Camera} camera @param {import('./server.js').Tile} tile */
export function takeTile(camera, tile) {
    const {side} = tile;
    if (!draft || draft.camera !== camera || draft.side !== side) {
        clearTimeout(showTimer);
        showTimer = 0;
        draft = {camera, side, image: blankImage(camera, side), hasNewTiles: false};
    }
    copyTile(tile, draft.image);
    draft.hasNewTiles = true;
    showTimer = showTimer || setTimeout(showTiles, MILLISECONDS_BETWEEN_SHOWINGS);
}

/** @param {Camera} camera */
export function finishPass(camera) {
    showTiles();
    const own = sheets.filter(sheet => sheet.camera === camera);
    for (const sheet of own) sheet.isWhole = true;
    const sharp = own.find(sheet => sheet.side === 1), style = styleOf(camera);
    for (const sheet of sheets) {
        const isOutdated = sheet.style !== style || sheet.canvas.classList.contains('elsewhere');
        if (!own.includes(sheet) ? sharp || isOutdated : sharp && sheet !== sharp) discard(sheet);
    }
}

/**
 * Fills the canvas with the middle of what is on the screen.
 * @param {HTMLCanvasElement} target
 */
export function copyPicture(target) {
    const context = /** @type {CanvasRenderingContext2D} */ (target.getContext('2d'));
    const {width, height} = state.camera.size;
    const frame = new DOMMatrix().translate(target.width / 2, target.height / 2)
        .scale(Math.max(target.width / width, target.height / height)).translate(-width / 2, -height / 2);
    context.imageSmoothingQuality = 'high';
    for (const {canvas, camera, side} of [...sheets].sort((a, b) =>
        Number(a.canvas.style.zIndex) - Number(b.canvas.style.zIndex))) {
        context.setTransform(frame.multiply(between(camera, state.camera) || undefined).scale(side));
        context.drawImage(canvas, 0, 0);
    }
}

/**
 * The sheets jump, while the pile starts from where they seemed to be.
 * @param {Camera} from
 */
function glide(from) {
    const pile = byId('sheets'), back = between(state.camera, from);
    const seeming = new DOMMatrix(getComputedStyle(pile).transform);
    for (const animation of pile.getAnimations()) animation.cancel();
    if (!back || matchMedia('(prefers-reduced-motion: reduce)').matches) return;
    const start = seeming.scale(1 / devicePixelRatio).multiply(back).scale(devicePixelRatio);
    pile.animate([{transform: start.toString()}, {transform: 'none'}],
        {duration: GLIDE_MILLISECONDS, easing: 'ease-out'});
}

function followScreen() {
    resize(screenSize());
    matchMedia(`(resolution: ${devicePixelRatio}dppx)`).addEventListener('change', followScreen, {once: true});
}

export function startPicture() {
    listen('view', ({glides}) => {
        if (glides && shown) glide(shown);
        shown = state.camera;
        arrange();
    });
}

export function watchScreen() {
    new ResizeObserver(() => resize(screenSize())).observe(byId('picture'));
    followScreen();
}
