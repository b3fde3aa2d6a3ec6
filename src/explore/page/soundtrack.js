// The film's sound. The scene holds only its name, so the file lasts as long as the page.

import {notify} from './notices.js';
import {textOf} from './scene.js';
import {request} from './server.js';
import {announce, change, presentScene} from './state.js';

/** @typedef {{file: File, sound: AudioBuffer | null, nameAtServer: string}} Soundtrack */

/** @type {Soundtrack | null} */
let chosen = null;
/** @type {AudioContext | null} */
let speaker = null;
/** @type {AudioBufferSourceNode | null} */
let playing = null;

/** A length that the page wrote only to hold the film still. A soundtrack may replace that. */
export const implied = {seconds: ''};

/** The one that the scene names, if the page has it. */
export function presentSoundtrack() {
    return chosen && chosen.file.name === textOf(presentScene(), 'audio') ? chosen : null;
}

/** @param {File} file */
async function readSoundtrack(file) {
    const sound = await new OfflineAudioContext(1, 1, 44100).decodeAudioData(await file.arrayBuffer())
        .catch(() => null);
    if (!sound) notify(`this browser cannot play “${file.name}”; if it is sound, a saved film will still have it`);
    chosen = {file, sound, nameAtServer: ''};
}

/** @param {File} file */
export async function chooseSoundtrack(file) {
    await readSoundtrack(file);
    await change({audio: file.name, ...presentScene().seconds === implied.seconds ? {seconds: ''} : {}});
}

/** @param {string} name as the command line's scene has it, or '' */
export async function fetchGivenSoundtrack(name) {
    if (!name) return;
    await readSoundtrack(new File([await (await request('GET', 'soundtrack')).blob()], name));
    announce('panel');
}

/**
 * The scene, with the name by which a job can read its soundtrack.
 * @param {import('./scene.js').Scene} scene
 */
export async function withSoundAtServer(scene) {
    if (!scene.audio) return scene;
    const own = presentSoundtrack();
    if (!own) throw new Error(`the page does not have “${scene.audio}”; choose it again in Film, or remove it there`);
    if (!own.nameAtServer) own.nameAtServer = (await (await request('POST', 'soundtrack', own.file)).json()).name;
    return {...scene, audio: own.nameAtServer};
}

export function stopSound() {
    playing?.stop();
    playing = null;
}

/** @param {number} from in seconds */
export function playSound(from) {
    const sound = presentSoundtrack()?.sound;
    stopSound();
    if (!sound || from >= sound.duration) return;
    speaker = speaker || new AudioContext();
    playing = new AudioBufferSourceNode(speaker, {buffer: sound});
    playing.connect(speaker.destination);
    playing.start(0, from);
}

/** @param {HTMLCanvasElement} canvas @param {AudioBuffer} sound @param {number} seconds across the canvas */
export function drawWaveform(canvas, sound, seconds) {
    const MOST_READ = 400;
    const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d'));
    const samples = sound.getChannelData(0), each = seconds * sound.sampleRate / canvas.width;
    const levels = Array.from({length: canvas.width}, (_, x) => {
        let squares = 0, count = 0;
        for (let at = Math.floor(x * each); at < (x + 1) * each; at += Math.ceil(each / MOST_READ), count++)
            squares += (samples[at] || 0) ** 2;
        return Math.sqrt(squares / Math.max(count, 1));
    });
    const scale = canvas.height / Math.max(...levels, 1e-6);
    context.clearRect(0, 0, canvas.width, canvas.height);
    context.fillStyle = getComputedStyle(canvas).color;
    levels.forEach((level, x) => context.fillRect(x, (canvas.height - level * scale) / 2, 1, level * scale));
}
