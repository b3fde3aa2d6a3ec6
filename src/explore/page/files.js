// Opening what is dropped, pasted or chosen.

import {sceneOfCommand} from './command.js';
import {byId, chooseFiles, element} from './dom.js';
import {complain, dismissAll, notify} from './notices.js';
import {amended, fromFragment, overlaid, sectionOf} from './scene.js';
import {readAnswer, request} from './server.js';
import {chooseSoundtrack} from './soundtrack.js';
import {presentScene, show} from './state.js';

const MOST_FILE_BYTES = 2 ** 29;

/**
 * @param {Blob} content @param {string} name
 * @returns {Promise<{scene: import('./scene.js').Scene, warnings: string[], isWhole: boolean}>}
 */
export async function readFile(content, name) {
    // The program knows every file by one name.
    /** @param {string} text */
    const named = text => text.replace(/^the file(\.kfp)?|'the file(\.kfp)?'/, () => `“${name}”`);
    if (content.size > MOST_FILE_BYTES)
        throw new Error(`“${name}” is too large to open here; give it to hadal explore on the command line`);
    const response = await request('POST', /\.kfp$/i.test(name) ? 'open-kfp' : 'open', content);
    const result = await readAnswer(response).catch(error => {
        throw new Error(named(error.message));
    });
    if (!result) throw new Error(`“${name}” could not be read`);
    return {...result, warnings: result.warnings.map(named)};
}

/**
 * A narrow PNG with no scene is a palette: its top row.
 * @param {File} file @param {Error} refusal which stands otherwise
 */
async function readStrip(file, refusal) {
    const MOST_STOPS = 1024, LEAST_ASPECT = 4;
    const image = /\.png$/i.test(file.name) && refusal.message.includes('holds no scene') &&
        await createImageBitmap(file, {colorSpaceConversion: 'none'}).catch(() => null);
    if (!image || image.width < LEAST_ASPECT * image.height) throw refusal;
    const canvas = element('canvas', {width: String(image.width), height: '1'});
    const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d'));
    context.drawImage(image, 0, 0);
    const {data} = context.getImageData(0, 0, image.width, 1), count = Math.min(image.width, MOST_STOPS);
    const stops = Array.from({length: count}, (_, k) => {
        const at = 4 * Math.floor(k * image.width / count);
        const levels = data.subarray(at, at + (data[at + 3] < 255 ? 4 : 3));
        return Array.from(levels, level => level.toString(16).padStart(2, '0')).join('');
    });
    return {scene: {palette: stops.join('-')}, warnings: [], isWhole: false};
}

/**
 * A bare place leaves the look alone.
 * @param {import('./scene.js').Scene} earlier @param {import('./scene.js').Scene} place
 */
function withLookOf(earlier, place) {
    const look = sectionOf(earlier, 'Look');
    const isBare = Object.keys(sectionOf(place, 'Look')).every(name => name === 'edition');
    return isBare && Object.keys(look).length ? amended(place, {edition: '', ...look}) : place;
}

/**
 * As on the command line, they apply from left to right. Sound is for the film.
 * @param {File[]} given
 */
async function openFiles(given) {
    const sounds = given.filter(file => /\.(wav|mp3|flac|og[ga]|opus|m4a|aac|aiff?)$/i.test(file.name));
    const files = given.filter(file => !sounds.includes(file));
    let scene = presentScene();
    const warnings = [];
    for (const file of files) {
        const opened = await readFile(file, file.name).catch(error => readStrip(file, error));
        scene = opened.isWhole ? withLookOf(scene, opened.scene) : overlaid(scene, opened.scene);
        warnings.push(...opened.warnings);
        if ('audio' in opened.scene && /\.(mp4|mov|mkv|webm)$/i.test(file.name)) sounds.unshift(file);
    }
    dismissAll();
    if (files.length) show(scene);
    for (const warning of warnings) notify(warning);
    const sound = sounds.pop();
    if (!sound) return;
    await chooseSoundtrack(sound);
    if (byId('film').hidden) notify(`“${sound.name}” is now the soundtrack; see Film`);
}

/** @param {DataTransfer} transfer */
async function openTransfer(transfer) {
    const text = transfer.getData('text/plain'), address = /^\s*http:\/\/[^\s#]*#(\S+)\s*$/.exec(text);
    if (transfer.files.length) await openFiles(Array.from(transfer.files));
    else if (address) show(fromFragment(address[1]));
    else if (/^\s*(\S*\/)?hadal\s/.test(text)) show(sceneOfCommand(text));
    else if (text.trim()) await openFiles([new File([text], 'the text')]);
}

export function chooseAndOpen() {
    chooseFiles(files => openFiles(files).catch(complain), {multiple: true});
}

/** @param {EventTarget | null} target */
export function takesText(target) {
    return target instanceof Element && target.matches('input[type=text], textarea');
}

export function startFiles() {
    addEventListener('dragover', event => {
        event.preventDefault();
        byId('drop').hidden = false;
    });
    addEventListener('dragleave', event => {
        if (!event.relatedTarget) byId('drop').hidden = true;
    });
    addEventListener('drop', event => {
        event.preventDefault();
        byId('drop').hidden = true;
        if (event.dataTransfer) openTransfer(event.dataTransfer).catch(complain);
    });
    document.addEventListener('paste', event => {
        if (event.clipboardData && !takesText(event.target)) openTransfer(event.clipboardData).catch(complain);
    });
}
