// Opening what is dropped, pasted or chosen.

import {byId, chooseFiles} from './dom.js';
import {complain, notify} from './notices.js';
import {fromFragment, overlaid} from './scene.js';
import {readAnswer, request} from './server.js';
import {presentScene, show} from './state.js';

const MOST_FILE_BYTES = 2 ** 29;

/**
 * @param {Blob} content @param {string} name
 * @returns {Promise<{scene: import('./scene.js').Scene, warnings: string[], isWhole: boolean}>}
 */
export async function readFile(content, name) {
    // The program knows every file by one name.
    /** @param {string} text */
    const named = text => text.replace(/^(')?the file(\.kfp)?\1/, () => `“${name}”`);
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
 * As on the command line, they apply from left to right.
 * @param {File[]} files
 */
async function openFiles(files) {
    let scene = presentScene();
    const warnings = [];
    for (const file of files) {
        const opened = await readFile(file, file.name);
        scene = opened.isWhole ? opened.scene : overlaid(scene, opened.scene);
        warnings.push(...opened.warnings);
    }
    if (files.length) show(scene);
    for (const warning of warnings) notify(warning);
}

/** @param {DataTransfer} transfer */
async function openTransfer(transfer) {
    const text = transfer.getData('text/plain'), address = /^\s*http:\/\/[^\s#]*#(\S+)\s*$/.exec(text);
    if (transfer.files.length) await openFiles(Array.from(transfer.files));
    else if (address) show(fromFragment(address[1]));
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
