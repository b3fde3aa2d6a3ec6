// A job as a command line.

import {filtered, listOf} from './scene.js';

/**
 * One word for sh, bash, zsh and fish, whatever the text holds. A terminal would act on control characters even
 * within quotes, and no setting has a use for them.
 * @param {string} text @returns {string}
 */
function shellWord(text) {
    if (/^[\w.,:+/=-]+$/.test(text)) return text;
    return `'${text.replace(/[\p{Cc}\p{Cf}\u2028\u2029]/gu, ' ').replace(/['\\]/g, "'\\$&'")}'`;
}

/** @param {import('./jobs.js').Order} order @returns {string} */
export function commandLine({command, format, scene, flags = {}}) {
    const given = {...filtered(scene, () => true), ...flags};
    const words = Object.keys(given).flatMap(name => listOf(given, name).map(text => `--${name}=${shellWord(text)}`));
    return ['hadal', command, ...words, '-o', `hadal.${format}`].join(' ');
}
