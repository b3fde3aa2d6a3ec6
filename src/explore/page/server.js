// Talking to the program. wire.h describes the messages.

/** @typedef {{x: number, y: number, side: number, image: ImageData}} Tile */

/**
 * @typedef {object} Note
 * @property {import('./scene.js').Scene} [expanded] the scene, with what its preset holds
 * @property {string[]} [remarks] on parts of the look that have no effect
 * @property {string} [stage]
 * @property {number} [share] of that stage; below 0 if it is not known
 * @property {string} [finished] a pass, which has the next three
 * @property {number} [samples]
 * @property {number} [unresolved]
 * @property {number} [limit]
 * @property {any} [done]
 * @property {string} [error]
 * @property {boolean} [isBadInput]
 */

const NOTE = 1, TILE = 2, MESSAGE_HEAD_BYTES = 5, TILE_HEAD_BYTES = 10, FORBIDDEN = 403;

/** It sends `change` when `isUp` does. */
export const connection = Object.assign(new EventTarget(), {isUp: true});

/** @param {boolean} isUp */
function noteConnection(isUp) {
    if (connection.isUp === isUp) return;
    connection.isUp = isUp;
    connection.dispatchEvent(new Event('change'));
}

/** @param {string} name @param {string} message @returns {Error} */
export function failure(name, message) {
    return Object.assign(new Error(message), {name});
}

/**
 * Throws the server's words if it refuses.
 * @param {string} method @param {string} path @param {object} [body] a Blob goes as it is @param {AbortSignal} [signal]
 * @returns {Promise<Response>}
 */
export async function request(method, path, body, signal) {
    const content = body instanceof Blob ? body : JSON.stringify(body);
    const response = await fetch(`api/${path}`, {method, body: content, signal}).catch(error => {
        if (error.name === 'AbortError') throw error;
        return null;
    });
    // Another run of the explorer may have taken the port, and has a token of its own.
    noteConnection(response !== null && response.status !== FORBIDDEN);
    if (!response || !connection.isUp) throw failure('ServerGone', 'the explorer does not answer');
    if (!response.ok) throw new Error((await response.json()).error);
    return response;
}

/** @param {Uint8Array} bytes @returns {Tile} */
function tileFrom(bytes) {
    const [x, y, width, height, side] = [0, 2, 4, 6, 8].map(at => bytes[at] | bytes[at + 1] << 8);
    const image = new ImageData(width, height), pixels = new Uint32Array(image.data.buffer);
    for (let k = 0, at = TILE_HEAD_BYTES; k < pixels.length; k++, at += 3)
        pixels[k] = bytes[at] | bytes[at + 1] << 8 | bytes[at + 2] << 16 | 0xff000000;
    return {x, y, side, image};
}

/** @param {Uint8Array} first @param {Uint8Array} second @returns {Uint8Array} */
function joined(first, second) {
    if (!first.length) return second;
    const both = new Uint8Array(first.length + second.length);
    both.set(first);
    both.set(second, first.length);
    return both;
}

/**
 * Reads a helper's answer. It gives the result, or null if the answer ends without one, and throws its error.
 * @param {Response} response
 * @param {{onNote?: (note: Note) => void, onTile?: (tile: Tile) => void}} handlers
 * @returns {Promise<any>}
 */
export async function readAnswer(response, {onNote, onTile} = {}) {
    const reader = /** @type {ReadableStream<Uint8Array>} */ (response.body).getReader();
    /** @type {Note} */
    let last = {};
    for (let rest = new Uint8Array(); ;) {
        const {value} = await reader.read().catch(() => ({value: undefined}));
        if (!value) break;
        rest = joined(rest, value);
        while (rest.length >= MESSAGE_HEAD_BYTES) {
            const end = MESSAGE_HEAD_BYTES + new DataView(rest.buffer, rest.byteOffset).getUint32(0, true);
            if (end > rest.length) break;
            const kind = rest[MESSAGE_HEAD_BYTES - 1], bytes = rest.subarray(MESSAGE_HEAD_BYTES, end);
            rest = rest.subarray(end);
            if (kind === TILE && onTile) onTile(tileFrom(bytes));
            if (kind === NOTE) last = JSON.parse(new TextDecoder().decode(bytes));
            if (kind === NOTE && onNote) onNote(last);
        }
    }
    if (last.error) throw failure(last.isBadInput ? 'BadInput' : 'Failed', last.error);
    return last.done || null;
}

/**
 * Paints a small picture in one pass, and shows it once it is whole. Returns whether it did.
 * @param {string} path @param {import('./scene.js').Scene} scene @param {HTMLCanvasElement} canvas
 * @param {AbortSignal} [signal]
 */
export async function paintSmall(path, scene, canvas, signal) {
    /** @type {Tile[]} */
    const tiles = [];
    const sized = {...scene, size: `${canvas.width}x${canvas.height}`};
    const response = await request('POST', path, {scene: sized}, signal);
    if (!await readAnswer(response, {onTile: tile => tiles.push(tile)})) return false;
    const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d'));
    for (const {image, x, y} of tiles) context.putImageData(image, x, y);
    return true;
}
