// A scene is the settings that somebody gave, as text, as in the program. It is never changed in place.

/** @typedef {Readonly<Record<string, string | string[]>>} Scene */

/**
 * A row of one of the program's tables of options.
 * @typedef {{name: string, help: string, kind: string, argument: string, initial: string, least: number,
 *     most: number, section: string}} Option
 */

/**
 * @typedef {object} Catalogue
 * @property {Option[]} settings
 * @property {Option[]} layerKeys
 * @property {Option[]} trapKeys
 * @property {{name: string, help: string, keys: string[], reads: string}[]} sources
 * @property {{name: string, help: string, keys: string[]}[]} shapes
 * @property {{name: string, help: string, stops: string}[]} palettes
 * @property {{name: string, help: string, hasOwnView: boolean}[]} presets
 * @property {{name: string, help: string}[]} formulas
 * @property {{name: string, help: string}[]} inputs of expressions
 * @property {{name: string, help: string}[]} functions
 * @property {number} format of today's scenes and addresses, which is also the edition of today's looks
 */

/** It is filled in before anything else runs. */
export const catalogue = /** @type {Catalogue} */ ({});

/** @template {{name: string}} Row @param {Row[]} rows @param {string} name @returns {Row | undefined} */
export function rowNamed(rows, name) {
    return rows.find(row => row.name === name.toLowerCase());
}

/** @param {string} name of a setting that exists @returns {Option} */
export function setting(name) {
    return /** @type {Option} */ (rowNamed(catalogue.settings, name));
}

/**
 * Empty if it is not given.
 * @param {Scene} scene @param {string} name @returns {string}
 */
export function textOf(scene, name) {
    return String(scene[name] || '');
}

/** @param {Scene} scene @param {string} name @returns {string[]} */
export function listOf(scene, name) {
    return [scene[name] || []].flat();
}

/**
 * An empty value takes its setting away.
 * @param {Scene} scene @param {Scene} changes @returns {Scene}
 */
export function amended(scene, changes) {
    return Object.fromEntries(Object.entries({...scene, ...changes}).filter(([, value]) => value.length));
}

/** @param {Scene} scene @param {(option: Option) => boolean} isKept @returns {Scene} */
export function filtered(scene, isKept) {
    return Object.fromEntries(
        catalogue.settings.filter(row => row.name in scene && isKept(row)).map(row => [row.name, scene[row.name]]));
}

/** @param {Scene} scene @param {string} section @returns {Scene} */
export function sectionOf(scene, section) {
    return filtered(scene, row => row.section === section);
}

/**
 * A preset takes the place of the whole look.
 * @param {Scene} scene @param {Scene} changes @returns {Scene}
 */
export function overlaid(scene, changes) {
    return amended(filtered(scene, row => !changes.preset || row.section !== 'Look'), changes);
}

/** @param {Scene} scene */
export function isJulia(scene) {
    return 'julia-re' in scene || 'julia-im' in scene;
}

/**
 * The same set, all of it.
 * @param {Scene} scene @returns {Scene}
 */
export function wholeSet(scene) {
    const isCentred = isJulia(scene) || Number(textOf(scene, 'power')) > 2;
    return amended(scene, {
        're': isCentred ? '0' : '-0.5', 'im': '0', 'zoom': '1',
        'rotate': '', 'stretch': '', 'stretch-angle': '', 'iterations': '',
    });
}

/**
 * The part of an address after its #.
 * @param {Scene} scene @returns {string}
 */
export function toFragment(scene) {
    /** @param {string} text */
    const escape = text => encodeURIComponent(text).replace(/%2C|%3D|%3A/g, decodeURIComponent);
    return [`format=${catalogue.format}`, ...Object.keys(filtered(scene, () => true))
        .flatMap(name => listOf(scene, name).map(text => `${name}=${escape(text)}`))].join('&');
}

/**
 * An address keeps the look that it had: that of its format's edition, unless it names another.
 * @param {string} fragment @returns {Scene}
 */
export function fromFragment(fragment) {
    const UNMARKED_FORMAT = '2';
    const pairs = new URLSearchParams(fragment.replace(/\+/g, '%2B')), format = pairs.get('format') ?? UNMARKED_FORMAT;
    if (!/^[1-9]\d*$/.test(format)) throw new Error(`“${format}” is not a format`);
    if (Number(format) > catalogue.format) throw new Error(`it is of format ${format} and needs a newer Hadal`);
    pairs.delete('format');
    /** @type {Record<string, string | string[]>} */
    const scene = Number(format) < catalogue.format ? {edition: format} : {};
    pairs.forEach((text, name) => {
        const row = rowNamed(catalogue.settings, name);
        if (!row || row.section === 'Machine') throw new Error(`“${name}” is not a setting of a view`);
        scene[row.name] = row.kind === 'list' ? [...listOf(scene, row.name), text] : text;
    });
    return amended(wholeSet(scene), scene);
}
