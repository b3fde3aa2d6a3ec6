// Talking to the program. wire.h describes the messages.

/** @typedef {{x: number, y: number, width: number, height: number, side: number, rgb: Uint8Array}} Tile */

/**
 * @typedef {object} Note
 * @property {typeof import('./state.js').state.ranges} [ranges]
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

const NOTE = 1, TILE = 2, MESSAGE_HEAD_BYTES = 5, TILE_HEAD_BYTES = 10, FORBIDDEN = 403, MOST_REQUEST_BYTES = 2 ** 23;

// It tells this page's work from that of other tabs.
const PAGE = {'Hadal-Page': String(crypto.getRandomValues(new Uint32Array(1))[0] + 1)};

/** Ends this page's searches, and frees its share of the memory. */
export function leave() {
    fetch('api/page', {method: 'DELETE', headers: PAGE, keepalive: true}).catch(() => null);
}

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
 * @param {Record<string, string>} [more] headers @returns {Promise<Response>}
 */
export async function request(method, path, body, signal, more) {
    const content = body instanceof Blob ? body : JSON.stringify(body);
    if (typeof content === 'string' && content.length > MOST_REQUEST_BYTES)
        throw failure('BadInput', 'the scene is larger than the 8 MB that the explorer takes; use a smaller image');
    const headers = {...PAGE, ...more};
    const response = await fetch(`api/${path}`, {method, body: content, signal, headers}).catch(error => {
        if (error.name === 'AbortError') throw error;
        return null;
    });
    // Another run of the explorer may have taken the port, and has a token of its own.
    noteConnection(response !== null && response.status !== FORBIDDEN);
    if (!response || !connection.isUp) throw failure('ServerGone', 'the explorer does not answer');
    if (!response.ok) throw failure('Refused', (await response.json()).error);
    return response;
}

/** @param {Uint8Array} bytes @returns {Tile} */
function tileFrom(bytes) {
    const [x, y, width, height, side] = [0, 2, 4, 6, 8].map(at => bytes[at] | bytes[at + 1] << 8);
    return {x, y, width, height, side, rgb: bytes.subarray(TILE_HEAD_BYTES)};
}

/** @param {Tile} tile @param {ImageData} image */
export function copyTile({x, y, width, height, rgb}, image) {
    const pixels = new Uint32Array(image.data.buffer);
    for (let row = y, at = 0; row < y + height; row++)
        for (let k = row * image.width + x, end = k + width; k < end; k++, at += 3)
            pixels[k] = rgb[at] | rgb[at + 1] << 8 | rgb[at + 2] << 16 | 0xff000000;
}

/**
 * Gives a function that takes the pieces of a stream. A message's bytes last only while it is being handled.
 * @param {(kind: number, bytes: Uint8Array) => void} handle @returns {(piece: Uint8Array) => void}
 */
function messageSplitter(handle) {
    const head = new Uint8Array(MESSAGE_HEAD_BYTES), headView = new DataView(head.buffer);
    let body = new Uint8Array(), filled = 0;
    return piece => {
        for (let at = 0; at < piece.length;) {
            const isInHead = filled < head.length, length = isInHead ? 0 : headView.getUint32(0, true);
            const part = piece.subarray(at, at + head.length + length - filled);
            if (body.length < length) body = new Uint8Array(length);
            if (isInHead) head.set(part, filled);
            else body.set(part, filled - head.length);
            at += part.length;
            filled += part.length;
            if (filled < head.length || filled < head.length + headView.getUint32(0, true)) continue;
            handle(head[head.length - 1], body.subarray(0, filled - head.length));
            filled = 0;
        }
    };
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
    const split = messageSplitter((kind, bytes) => {
        if (kind === TILE && onTile) onTile(tileFrom(bytes));
        if (kind === NOTE) last = JSON.parse(new TextDecoder().decode(bytes));
        if (kind === NOTE && onNote) onNote(last);
    });
    for (;;) {
        const {value} = await reader.read().catch(() => ({value: undefined}));
        if (!value) break;
        split(value);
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
    const image = new ImageData(canvas.width, canvas.height);
    const sized = {...scene, size: `${canvas.width}x${canvas.height}`};
    const response = await request('POST', path, {scene: sized}, signal);
    if (!await readAnswer(response, {onTile: tile => copyTile(tile, image)})) return false;
    /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d')).putImageData(image, 0, 0);
    return true;
}
