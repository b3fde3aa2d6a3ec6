// Having the program read a file, or a text of any kind.

import {readAnswer, request} from './server.js';
import {state} from './state.js';

/**
 * See opening.h.
 * @typedef {{scene: import('./scene.js').Scene, warnings: string[], isWhole: boolean, command?: string,
 *     flags?: string[]}} Opened
 */

const MOST_FILE_BYTES = 2 ** 29;

/** @param {Blob} content @param {string} name @returns {Promise<Opened>} */
export async function readFile(content, name) {
    // The program knows every file by one name.
    /** @param {string} text */
    const named = text => text.replace(/^the file(\.kfp)?|'the file(\.kfp)?'/, () => `“${name}”`);
    if (content.size > MOST_FILE_BYTES)
        throw new Error(`“${name}” is too large to open here; give it to hadal explore on the command line`);
    await content.slice(0, 1).arrayBuffer().catch(() => {
        throw new Error(`“${name}” cannot be read; if it is a folder, drop the files that are in it`);
    });
    const {width, height} = state.camera.size;
    const response = await request('POST', /\.kfp$/i.test(name) ? 'open-kfp' : 'open', content, undefined,
        {'Hadal-Size': `${width}x${height}`});
    const result = await readAnswer(response).catch(error => {
        throw new Error(named(error.message));
    });
    if (!result) throw new Error(`“${name}” could not be read`);
    return {...result, warnings: result.warnings.map(named)};
}
