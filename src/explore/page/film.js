// The film that the scene describes, and its preview: a small run of `hadal zoom`, read while it is written.

import {log10, parseDecimal} from './decimal.js';
import {removeJob, startJob, watchJobs, wordsOf} from './jobs.js';
import {amended, filtered, textOf} from './scene.js';
import {request} from './server.js';
import {presentSoundtrack} from './soundtrack.js';
import {spelledOut} from './stack.js';
import {presentScene, state} from './state.js';

/** @typedef {import('./scene.js').Scene} Scene */
/** @typedef {{time: string, seconds: number, value: string}} Key */
/** @typedef {{name: string, smooth: boolean, keys: Key[]}} Curve */

/**
 * As `--timeline` writes it. The curves are those of the scene's `vary`, and then the zoom's if that has none.
 * @typedef {{fps: number, frames: number, frames_before_hold: number, curves: Curve[], log10_zoom: number[]}} Timeline
 */

/** What Save makes. */
export const video = {size: '1280x720'};

/** It sends `timeline` when it has a new one or has failed, and `frames` when it has more. */
export const preview = Object.assign(new EventTarget(), {
    timeline: /** @type {Timeline | null} */ (null),
    /** Whether the timeline is that of the present scene. */
    isCurrent: false,
    frames: /** @type {Uint8Array[]} */ ([]),
    size: {width: 320, height: 180},
    /** What the program said of it. */
    words: /** @type {string[]} */ ([]),
    hasFailed: false,
});

const MOST_FRAMES = 1800, MOST_FPS = 24, PIXELS = 320 * 180, DOUBLINGS_A_SECOND = 1.5;
const PAUSE_MILLISECONDS = 40, DELAY_MILLISECONDS = 150, LINE_FEED = 10, MARKER_BYTES = 'FRAME\n'.length;

let timer = 0, runs = 0, jobNumber = 0, jobHasEnded = false, previewed = '';

/** @param {string} text @returns {number} NaN if it is no zoom */
export function logOfZoom(text) {
    const zoom = parseDecimal(text);
    return zoom ? log10(zoom) : NaN;
}

/** A film from the page opens on the whole set, unless it is told otherwise. */
export function filmScene() {
    const given = presentScene();
    // As a flag, an interior would keep the preset's layers out of it, which on the screen it does not.
    const scene = filtered(given.interior ? spelledOut() : given, ({name}) => name !== 'loop');
    const glides = !scene.opening && !scene['from-zoom'];
    return amended(scene, {...scene.seconds ? {frames: ''} : {}, ...glides ? {opening: 'glide'} : {}});
}

/**
 * The length before the hold, or 0 if that is left to the program.
 * @param {Scene} scene
 */
function givenSeconds(scene) {
    const sound = presentSoundtrack()?.sound;
    return Number(scene.seconds) || Number(scene.frames) / Number(scene.fps || 30) ||
        (sound ? Math.max(sound.duration - Number(scene.hold || 0), 0.1) : 0);
}

function previewSize() {
    const [width, height] = video.size.split('x').map(Number), scale = Math.sqrt(PIXELS / (width * height));
    /** @param {number} side */
    const even = side => 2 * Math.min(Math.max(Math.round(side * scale / 2), 16), 320);
    return scale > 0 ? {width: even(width), height: even(height)} : {width: 320, height: 180};
}

/** It has fewer frames, and each is blurred as much as one of the film's. */
function previewScene() {
    const scene = filmScene(), seconds = givenSeconds(scene), fullFps = Number(scene.fps || 30);
    const likely = seconds || Math.abs(state.camera.logZoom) * Math.log2(10) / DOUBLINGS_A_SECOND;
    const fps = Math.min(Math.max(Math.floor(MOST_FRAMES / likely * 10) / 10, 0.1), MOST_FPS, fullFps);
    const {width, height} = previewSize();
    return amended(scene, {
        size: `${width}x${height}`, fps: String(fps), seconds: seconds ? String(seconds) : '', frames: '', audio: '',
        font: '', bits: '', dpi: '', samples: '', adaptive: '',
        shutter: scene.shutter ? String(Number(textOf(scene, 'shutter')) * fps / fullFps) : '',
    });
}

/** @param {string} type */
const tell = type => preview.dispatchEvent(new Event(type));

/**
 * Takes what it can of the bytes, and gives how many that was.
 * @param {Uint8Array} bytes @param {{lines: number}} read of the timeline and the header
 */
function takeFrom(bytes, read) {
    let at = 0;
    for (let end; read.lines < 2 && (end = bytes.indexOf(LINE_FEED, at)) >= 0; at = end + 1) {
        if (read.lines++) continue;
        const timeline = JSON.parse(new TextDecoder().decode(bytes.subarray(0, end)));
        Object.assign(preview, {timeline, isCurrent: true, frames: [], size: previewSize()});
        tell('timeline');
    }
    const each = MARKER_BYTES + 1.5 * preview.size.width * preview.size.height;
    for (; read.lines === 2 && at + each <= bytes.length; at += each)
        preview.frames.push(bytes.subarray(at + MARKER_BYTES, at + each));
    if (at) tell('frames');
    return at;
}

/** @param {Scene} scene @param {number} run */
async function fetchPreview(scene, run) {
    const number = await startJob({command: 'zoom', format: 'y4m', scene, preview: true}), read = {lines: 0};
    if (run !== runs) return removeJob(number);
    [jobNumber, jobHasEnded] = [number, false];
    for (let had = 0; run === runs;) {
        const wasOver = jobHasEnded;
        const bytes = new Uint8Array(await (await request('GET', `previews/${number}/${had}`)).arrayBuffer());
        const taken = run === runs ? takeFrom(bytes, read) : 0;
        had += taken;
        if (!taken && wasOver) break;
        if (!taken) await new Promise(resolve => setTimeout(resolve, PAUSE_MILLISECONDS));
    }
}

watchJobs(jobs => {
    const job = jobs.find(each => each.number === jobNumber);
    if (!job || jobHasEnded) return;
    jobHasEnded = job.state !== 'running';
    const words = wordsOf(job).filter(line => !/^\/dev\/fd|--map|the map in|--opening/.test(line));
    if (job.state !== 'failed' && words.join() === preview.words.join()) return;
    Object.assign(preview, {words, hasFailed: job.state === 'failed'});
    tell('timeline');
});

export function stopPreview() {
    clearTimeout(timer);
    runs++;
    if (jobNumber) removeJob(jobNumber);
    [jobNumber, previewed] = [0, ''];
}

/** Makes a new one, if the film is no longer the one that it shows. */
export function updatePreview() {
    const scene = previewScene();
    if (JSON.stringify(scene) === previewed) return;
    const delay = previewed ? DELAY_MILLISECONDS : 0, run = ++runs;
    clearTimeout(timer);
    [jobNumber, previewed] = [0, JSON.stringify(scene)];
    Object.assign(preview, {isCurrent: false, words: [], hasFailed: false});
    timer = setTimeout(() => fetchPreview(scene, run).catch(error => {
        if (run !== runs) return;
        Object.assign(preview, {words: [error.message], hasFailed: true});
        tell('timeline');
    }), delay);
}

/** @param {Uint8Array} planes of BT.709, at limited range @returns {ImageData} */
export function imageOfFrame(planes) {
    const {width, height} = preview.size, image = new ImageData(width, height), {data} = image;
    for (let y = 0, at = 0; y < height; y++)
        for (let x = 0; x < width; x++, at += 4) {
            const chroma = width * height + (y >> 1) * (width >> 1) + (x >> 1);
            const luma = 1.164 * (planes[at >> 2] - 16), blue = planes[chroma] - 128;
            const red = planes[chroma + (width * height >> 2)] - 128;
            data[at] = luma + 1.793 * red;
            data[at + 1] = luma - 0.213 * blue - 0.533 * red;
            data[at + 2] = luma + 2.112 * blue;
            data[at + 3] = 255;
        }
    return image;
}
