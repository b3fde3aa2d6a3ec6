// A job as a command line, and the view that a command line gives.

import {catalogue, filtered, fromFragment, listOf, rowNamed} from './scene.js';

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

/** @param {string} line @returns {string[]} */
function shellWords(line) {
    return (line.replace(/\\\r?\n/g, ' ').match(/(?:'[^']*'|"[^"]*"|\\.|[^\s'"\\])+/g) || [])
        .map(word => word.replace(/'([^']*)'|"([^"]*)"|\\(.)/g, '$1$2$3'));
}

/**
 * Flags that are no settings of a view are passed over.
 * @param {string} line @returns {import('./scene.js').Scene}
 */
export function sceneOfCommand(line) {
    const words = shellWords(line), pairs = [`format=${catalogue.format}`];
    if (words[2] && !words[2].startsWith('-'))
        throw new Error(`that command needs the file “${words[2]}”; drop that here`);
    for (let at = 0; at < words.length; at++) {
        const [, name = '', given] = /^--([^=]+)(?:=([^]*))?$/.exec(words[at]) || [];
        const row = rowNamed(catalogue.settings, name);
        if (!row || row.section === 'Machine' || name === 'size') continue;
        const text = given !== undefined ? given : row.kind === 'switch' ? 'true' : words[++at] || '';
        pairs.push(`${name}=${encodeURIComponent(text)}`);
    }
    return fromFragment(pairs.join('&'));
}
