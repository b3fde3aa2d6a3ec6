// The panel of layers and traps.

import {chooseImage, control, labelled, menu} from './controls.js';
import {button, capitalised, element, fill, fold, group, hint, iconButton, openFolds} from './dom.js';
import {focusInPanel} from './panels.js';
import {catalogue, rowNamed} from './scene.js';
import {isInCells, isLookPending, presentStack, rearrangeTraps, sceneWith, supplyLayer, supplyTrap} from './stack.js';
import {listen, show, state} from './state.js';

/** @typedef {import('./stack.js').Item} Item */
/** @typedef {import('./stack.js').Stack} Stack */
/** @typedef {'layers' | 'traps'} List */

// These are shown even where they are not given. The others wait behind a fold.
const MAIN_KEYS = {
    layers: ['opacity', 'blend', 'palette', 'period', 'offset', 'light', 'profile', 'trap'],
    traps: ['unit', 'size', 'width', 'angle', 'points', 'file'],
};
const CELL_KEYS = ['smallest', 'largest', 'largest-share', 'width', 'extent', 'fill'];
const OPAQUE_SOURCES = ['cells', 'trap-image', 'period', 'multiplier', 'multiplier-angle', 'interior-distance'];
const SHAPELESS = ['triangle', 'curvature'];

/** @param {(stack: Stack) => unknown} act @param {import('./state.js').Manner} manner */
function edit(act, manner = {}) {
    const stack = presentStack();
    act(stack);
    show(sceneWith(stack), manner);
}

/** @param {List} list @returns {{name: string, help: string, keys: string[]}[]} */
function headsOf(list) {
    return list === 'layers' ? catalogue.sources : catalogue.shapes;
}

/** @param {List} list @param {Item} item @param {string} key */
function heeds(list, item, key) {
    const row = rowNamed(headsOf(list), item.head);
    if (!row || !row.keys.includes(key)) return false;
    if (list === 'layers') return true;
    if (SHAPELESS.includes(item.head)) return ['reduce', 'window', 'fade'].includes(key);
    if (key === 'file') return item.head === 'image';
    if (key === 'width' && (item.head === 'image' || item.keys.fill === 'true')) return false;
    return isInCells(item) ? key !== 'window' : !CELL_KEYS.includes(key);
}

/**
 * After a change that other keys and items depend on.
 * @param {Stack} stack @param {List} list @param {number} place
 */
function settle(stack, list, place) {
    const item = stack[list][place];
    item.keys = Object.fromEntries(Object.entries(item.keys).filter(([key]) => heeds(list, item, key)));
    if (list === 'layers') supplyTrap(stack, item);
    else supplyLayer(stack, place);
}

/** @param {List} list @param {number} place @param {string} head which is new if `place` is past the end */
function setHead(list, place, head) {
    const isNew = place === presentStack()[list].length;
    /** @param {Record<string, string>} image the key of a new image trap, if one is needed */
    const apply = image => {
        openFolds.add(`${list} ${place}`);
        edit(stack => {
            /** @type {Record<string, string>} */
            const usual = list === 'traps' ? {unit: 'cell'} : OPAQUE_SOURCES.includes(head) ? {} : {opacity: '0.5'};
            const keys = isNew ? usual : stack[list][place].keys;
            if (list === 'traps') Object.assign(keys, {fill: ''}, image);
            else if (image.file) keys.trap = String(stack.traps.push({head: 'image', keys: image}) - 1);
            stack[list][place] = {head, keys};
            settle(stack, list, place);
        });
        if (isNew) focusInPanel([`${list} ${place}`]);
    };
    if (head === 'image' || head === 'trap-image') chooseImage(file => apply({file}));
    else apply({});
}

/** @param {number} place @param {Item} layer @returns {import('./gradient.js').Use} */
function paletteUse(place, layer) {
    /** @param {string} mix */
    const setMix = mix => edit(stack => Object.assign(stack.layers[place].keys, {mix}), {isShown: true});
    return {repeats: state.repeating.layers[place], mix: layer.keys.mix, setMix};
}

/** @param {List} list @param {number} place @param {Item} item */
function keyControls(list, place, item) {
    // The palette's editor has the mix.
    const options = (list === 'layers' ? catalogue.layerKeys.filter(({name}) => name !== 'mix') : catalogue.trapKeys)
        .filter(({name}) => name in item.keys || name !== 'radius' && heeds(list, item, name));
    /** @param {import('./scene.js').Option} option */
    const isMain = ({name}) => name in item.keys || MAIN_KEYS[list].includes(name);
    /** @param {import('./scene.js').Option} option */
    const build = option => {
        const key = `${list} ${place} ${option.name}`, isPivotal = ['unit', 'fill'].includes(option.name);
        const traps = list === 'layers' && option.name === 'trap' && presentStack().traps;
        const value = item.keys[option.name] || '';
        /** @param {string} text */
        const set = text => edit(stack => {
            stack[list][place].keys[option.name] = text;
            if (isPivotal) settle(stack, list, place);
        }, {gesture: key, isShown: !isPivotal});
        if (!traps) return control({option, value, set, key, use: paletteUse(place, item)});
        const choices = traps.map(({head}, k) => ({name: String(k), label: `${k} · ${head}`}));
        return labelled('trap', menu(key, [{name: '', label: 'usual'}, ...choices], value, set), option.help);
    };
    const others = options.filter(option => !isMain(option));
    return [...options.filter(isMain).map(build),
        others.length > 0 && fold(`${list} ${place} more`, ['More'], () => others.map(build))];
}

/** @param {List} list @param {number} from @param {number | null} to null removes it */
function move(list, from, to) {
    const wasOpen = openFolds.has(`${list} ${from}`);
    for (const key of openFolds) if (key.startsWith(list)) openFolds.delete(key);
    if (wasOpen && to !== null) openFolds.add(`${list} ${to}`);
    edit(stack => {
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
                    menu(name, headsOf(list), item.head, head => setHead(list, place, head))),
                hint(row ? `${capitalised(row.help)}.` : ''),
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
    const adder = fold(label, [label], () => [element('div', {class: 'buttons choices'},
        ...headsOf(list).map(({name, help}) => button(name, () => {
            openFolds.delete(label);
            setHead(list, items.length, name);
        }, {'title': capitalised(help), 'data-key': `add ${list} ${name}`})))]);
    return list === 'layers' ? group('Layers, from the top', adder, ...cards.reverse())
        : group('Traps', adder, ...cards);
}

const remarks = element('div', {class: 'remarks', role: 'status'});
listen('look', () => fill(remarks, ...state.remarks.map(text => element('p', {}, capitalised(text)))));

/** @type {import('./panels.js').Panel} */
export const layersPanel = {
    name: 'layers',
    title: 'Layers and traps',
    shows: () => isLookPending() ? null : presentStack(),
    build() {
        if (isLookPending()) return [];
        const {layers, traps} = presentStack();
        return [listGroup('layers', layers), listGroup('traps', traps), remarks];
    },
};
