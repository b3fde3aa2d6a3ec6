// The panel of layers and traps.

import {chooseImage, control, menu} from './controls.js';
import {capitalised, element, fold, group, iconButton, labelled, openFolds} from './dom.js';
import {EXAMPLE, expressionEditor} from './expression.js';
import {notify} from './notices.js';
import {focusInPanel} from './panels.js';
import {parametersGroup} from './parameters.js';
import {remarks} from './remarks.js';
import {catalogue, rowNamed} from './scene.js';
import {rounded} from './slider.js';
import {
    editStack, expressionOf, headsOf, heeds, isInCells, namesTrap, presentStack, rearrangeTraps, recast,
} from './stack.js';
import {state} from './state.js';
import {inPlainWords, wordsFor} from './words.js';

/** @typedef {import('./scene.js').Option} Option */
/** @typedef {import('./slider.js').Usual} Usual */
/** @typedef {import('./scene.js').Item} Item */
/** @typedef {import('./stack.js').List} List */

// These are shown even where they are not given. The others wait behind a fold.
const MAIN_KEYS = {
    layers: ['opacity', 'blend', 'palette', 'curve', 'period', 'offset', 'light', 'lights', 'profile', 'trap', 'lay',
        'tiles'],
    traps: ['unit', 'size', 'width', 'angle', 'points', 'file'],
};
// The palette's editor has the mix, and the expression's has the other two.
const KEYS_APART = ['mix', 'value', 'color'];
const OPAQUE_SOURCES = [
    'cells', 'trap-image', 'period', 'multiplier', 'multiplier-angle', 'interior-distance', 'expression', 'texture',
];

/** @param {string} source @returns {Item['keys']} */
function keysOfNewLayer(source) {
    if (source === 'surface' || source === 'slope') return {blend: source === 'slope' ? 'soft-light' : 'hard-light'};
    return OPAQUE_SOURCES.includes(source) ? {} : {opacity: '0.5'};
}

/** @param {List} list @param {number} place @param {string} head which is new if `place` is past the end */
function setHead(list, place, head) {
    const isNew = place === presentStack()[list].length;
    /** @param {Record<string, string>} image the key of a new picture, if one is needed */
    const apply = async image => {
        openFolds.add(`${list} ${place}`);
        await editStack(stack => {
            if (list === 'traps')
                return recast(stack, list, place, head, keys => ({...isNew ? {unit: 'cell'} : keys, ...image}));
            const added = head === 'trap-image' ? {trap: String(stack.traps.push({head: 'image', keys: image}) - 1)}
                : image;
            recast(stack, list, place, head,
                keys => ({value: EXAMPLE, ...isNew ? keysOfNewLayer(head) : keys, ...added}));
        });
        if (isNew) focusInPanel([`${list} ${place}`]);
    };
    if (['image', 'trap-image', 'texture'].includes(head)) chooseImage(file => apply({file}));
    else apply({});
}

/** @param {number} place of a layer @returns {import('./gradient.js').Use} */
function paletteUse(place) {
    /** @param {string} mix */
    const setMix = mix => editStack(stack => Object.assign(stack.layers[place].keys, {mix}), {isShown: true});
    return {repeats: state.look.repeating.layers[place], mix: presentStack().layers[place].keys.mix, setMix};
}

/**
 * The sliders of a range reach as far again beyond each of its ends.
 * @param {number} place of a layer @param {'from' | 'to'} end @returns {Usual | null}
 */
function usualEnd(place, end) {
    const range = state.ranges[place] || {}, {from = 0, to = from + (Math.abs(from) || 1), isLog} = range;
    const [low, high] = [Math.min(from, to), Math.max(from, to)], length = high - low || 1, number = range[end];
    if (number === undefined) return null;
    const span = isLog ? {least: (low || high) / 1e3, most: high * 1e3, isLog}
        : {least: low - length, most: high + length};
    const digits = 3 + Math.max(Math.ceil(Math.log10(Math.abs(number) / length)) || 0, 0);
    const isFitted = range.isFitted && (end === 'to' || range.to !== undefined || number !== 0);
    return {text: rounded(number, Math.min(digits, 15)), isFitted, span};
}

/** @param {List} list @param {number} place @param {string} name @returns {Usual | null} */
function usualOf(list, place, name) {
    if (list === 'layers' && (name === 'from' || name === 'to')) return usualEnd(place, name);
    const value = state.look.usual[list][place]?.[list === 'traps' && name === 'radius' ? 'size' : name];
    return value === undefined ? null : {text: typeof value === 'number' ? rounded(value) : String(value)};
}

/** @param {List} list @param {number} place @param {Item} item @param {Option} option */
function keyControl(list, place, item, option) {
    const {name} = option, key = `${list} ${place} ${name}`, isPivotal = ['unit', 'fill'].includes(name);
    const value = item.keys[name] || '';
    /** @param {string} text */
    const set = text => editStack(stack => {
        const {keys} = stack[list][place];
        keys[name] = text;
        if (name.startsWith('largest')) delete keys[name === 'largest' ? 'largest-share' : 'largest'];
        if (isPivotal) recast(stack, list, place, item.head, all => all);
    }, {gesture: key, isShown: !isPivotal});
    if (list === 'traps' || name !== 'trap')
        return control({
            option, value, parts: item.parts?.[name], set, key, 
            subject: item.head === 'texture' ? 'textures' : list,
            usual: () => usualOf(list, place, name), use: () => paletteUse(place),
        });
    const choices = presentStack().traps.map(({head}, k) => ({name: String(k), label: `${k} · ${head}`}));
    const {label, help} = wordsFor(list, option), usual = item.head === 'cells' ? 'all in cells' : 'the first';
    return labelled(label, menu(key, [{name: '', label: usual}, ...choices], value, set), help);
}

/** @param {List} list @param {number} place @param {Item} item */
function keyControls(list, place, item) {
    const offered = list === 'layers' ? catalogue.layerKeys.filter(({name}) => !KEYS_APART.includes(name))
        : catalogue.trapKeys.filter(({name}) => name !== 'radius' || name in item.keys);
    const options = offered.filter(({name}) => name in item.keys || heeds(list, item, name));
    /** @param {Option} option */
    const isMain = ({name}) => name in item.keys || MAIN_KEYS[list].includes(name);
    /** @param {Option} option */
    const build = option => keyControl(list, place, item, option);
    const others = options.filter(option => !isMain(option));
    return [...options.filter(isMain).map(build),
        others.length > 0 && fold(`${list} ${place} more`, ['More'], () => others.map(build))];
}

/** @param {List} list @param {number} from @param {number | null} to beside it, or null to remove it */
async function move(list, from, to) {
    const reader = presentStack().layers.findIndex(layer => namesTrap(layer, from));
    if (list === 'traps' && to === null && reader >= 0)
        return notify(`the expression of layer ${reader} reads trap${from}; take it out of that first`, true);
    await editStack(stack => {
        const items = stack[list].filter((_, k) => k !== from);
        if (to !== null) items.splice(to, 0, stack[list][from]);
        if (list === 'traps') rearrangeTraps(stack, items);
        else stack.layers = items;
    });
    if (to === null) return;
    const way = to > from === (list === 'layers') ? 'up' : 'down';
    focusInPanel([`Move ${list.slice(0, -1)} ${to} ${way}`, `${list} ${to}`]);
}

/** @param {List} list @param {Item} item @param {number} place @param {number} count */
function itemCard(list, item, place, count) {
    const row = rowNamed(headsOf(list), item.head), name = `${list.slice(0, -1)} ${place}`;
    // Layers are listed from the top down, as painting programs do.
    const [above, below] = list === 'layers' ? [place + 1, place - 1] : [place - 1, place + 1];
    const detail = list === 'layers' ? item.keys.trap ? `trap ${item.keys.trap}` : item.keys.blend
        : isInCells(item) ? 'in cells' : 'in the plane';
    return element('div', {class: 'item'},
        fold(`${list} ${place}`,
            [element('span', {class: 'number'}, String(place)), item.head, element('small', {}, detail || '')],
            () => [
                labelled(list === 'layers' ? 'source' : 'shape',
                    menu(name, headsOf(list), item.head, head => setHead(list, place, head)),
                    inPlainWords(row?.help || '')),
                expressionOf(item) && expressionEditor(place, item),
                ...keyControls(list, place, item),
            ]),
        element('div', {class: 'tools'},
            iconButton('up', `Move ${name} up`, () => move(list, place, above), above < 0 || above >= count),
            iconButton('down', `Move ${name} down`, () => move(list, place, below), below < 0 || below >= count),
            iconButton('close', `Remove ${name}`, () => move(list, place, null), list === 'layers' && count === 1)));
}

/** @param {List} list @param {Item[]} items */
function listGroup(list, items) {
    const cards = items.map((item, place) => itemCard(list, item, place, items.length));
    const label = `Add a ${list.slice(0, -1)}`;
    const adder = fold(label, [label], () => [element('div', {class: 'vocabulary choices'},
        ...headsOf(list).map(({name, help}) => element('button', {
            'type': 'button', 'data-key': `add ${list} ${name}`,
            'click': () => {
                openFolds.delete(label);
                setHead(list, items.length, name);
            },
        }, element('b', {}, name), ` ${capitalised(inPlainWords(help))}`)))]);
    return list === 'layers' ? group('Layers, from the top', adder, ...cards.reverse())
        : group('Traps', adder, ...cards);
}

/** @type {import('./panels.js').Panel} */
export const layersPanel = {
    name: 'layers',
    title: 'Layers and traps',
    build() {
        const stack = presentStack();
        return [parametersGroup(stack), listGroup('layers', stack.layers),
            listGroup('traps', stack.traps), remarks()];
    },
};
