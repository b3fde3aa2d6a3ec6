// The layers and traps of a look as things to edit. In a scene each is a text such as cross,unit=cell.

import {amended, catalogue, listOf, rowNamed, sectionOf} from './scene.js';
import {presentScene, show, state} from './state.js';

/** @typedef {{head: string, keys: Record<string, string>}} Item */
/** @typedef {{layers: Item[], traps: Item[], parameters: string[]}} Stack */
/** @typedef {'layers' | 'traps'} List */

const CELL_KEYS = ['smallest', 'largest', 'largest-share', 'width', 'extent', 'fill'];
const COLOR_EXPRESSION_KEYS = ['color', 'opacity', 'blend', 'on', 'palette', 'mix', 'repeat', 'filter', 'lines'];
const SHAPELESS = ['triangle', 'curvature'];
const TRAP_NAMES = /\btrap(\d+)(?=(?:_point|_iteration)?\b)/gi;

/** @param {string} pair such as value=min(x,y) */
const isExpression = pair => /^\s*(value|color)\s*=/i.test(pair);

/**
 * As next_item in option.c: a backslash protects a comma, and so do brackets in an expression.
 * @param {string} text @returns {string[]}
 */
function splitAtCommas(text) {
    /** @type {string[]} */
    const parts = [];
    for (const piece of text.split(/(?<!\\),/)) {
        const last = parts[parts.length - 1] || '';
        if (isExpression(last) && last.split('(').length > last.split(')').length)
            parts[parts.length - 1] += `,${piece}`;
        else parts.push(piece);
    }
    return parts;
}

/**
 * Whether it could stand alone between a function's brackets.
 * @param {string} expression @returns {boolean}
 */
export function isOneOperand(expression) {
    const bare = expression.replace(/\([^()]*\)/g, '');
    return bare === expression ? !/[(),]/.test(bare) : isOneOperand(bare);
}

/** @param {string} text @returns {Item} */
export function parseItem(text) {
    const [head, ...pairs] = splitAtCommas(text).map(part => part.replace(/\\,/g, ',').trim());
    return {
        head: head.toLowerCase(),
        keys: Object.fromEntries(pairs.filter(pair => pair).map(pair => {
            const [key, ...value] = pair.split('=');
            return [key.trim().toLowerCase(), value.length ? value.join('=').trim() : 'true'];
        })),
    };
}

/**
 * An expression comes last, so that a bracket which is still open cannot swallow other keys.
 * @param {Item} item @returns {string}
 */
function itemText({head, keys}) {
    const pairs = Object.entries(keys).filter(([, value]) => value).map(pair => pair.join('='));
    return [head, ...[...pairs.filter(pair => !isExpression(pair)), ...pairs.filter(isExpression)]
        .map(pair => splitAtCommas(pair).join('\\,'))].join();
}

/**
 * The present scene, with a look that no longer draws on its preset.
 * @returns {import('./scene.js').Scene}
 */
export function spelledOut() {
    const scene = presentScene();
    if (scene.layer && scene.preset === 'abyss' && !scene['add-layer'] && !scene['add-trap']) return scene;
    const {layer = [], trap = [], param = []} = state.expanded;
    // That preset has no traps, so none come back when the last is removed.
    return amended({...state.expanded, ...scene}, {
        layer, trap, param, 'preset': 'abyss', 'add-layer': '', 'add-trap': '', 'size': '',
    });
}

/** Whether the program has yet to say what the present preset holds. */
export function isLookPending() {
    const [now, known] = [presentScene(), state.accepted].map(scene => sectionOf(scene, 'Look'));
    return !state.expanded.layer ||
        (now.preset !== known.preset || now.edition !== known.edition) && spelledOut() !== presentScene();
}

/** @returns {Stack} */
export function presentStack() {
    const scene = spelledOut();
    const [layers, traps] = ['layer', 'trap'].map(name => listOf(scene, name).map(parseItem));
    return {layers, traps, parameters: listOf(scene, 'param')};
}

/** @param {Stack} stack @returns {import('./scene.js').Scene} */
export function sceneWith({layers, traps, parameters}) {
    return amended(spelledOut(), {layer: layers.map(itemText), trap: traps.map(itemText), param: parameters});
}

/** @param {(stack: Stack) => unknown} act @param {import('./state.js').Manner} manner */
export function editStack(act, manner = {}) {
    const stack = presentStack();
    act(stack);
    show(sceneWith(stack), manner);
}

/** @param {List} list @returns {{name: string, help: string, keys: string[]}[]} */
export function headsOf(list) {
    return list === 'layers' ? catalogue.sources : catalogue.shapes;
}

/** @param {List} list @param {Item} item @param {string} key */
export function heeds(list, item, key) {
    const row = rowNamed(headsOf(list), item.head);
    if (!row || !row.keys.includes(key)) return false;
    if (list === 'layers') return item.head !== 'expression' || !item.keys.color || COLOR_EXPRESSION_KEYS.includes(key);
    if (SHAPELESS.includes(item.head)) return ['reduce', 'window', 'fade'].includes(key);
    if (key === 'file') return item.head === 'image';
    if (key === 'width' && (item.head === 'image' || item.keys.fill === 'true')) return false;
    return isInCells(item) ? key !== 'window' : !CELL_KEYS.includes(key);
}

/**
 * After a change that other keys and items depend on.
 * @param {Stack} stack @param {List} list @param {number} place
 */
export function settle(stack, list, place) {
    const item = stack[list][place];
    item.keys = Object.fromEntries(Object.entries(item.keys).filter(([key]) => heeds(list, item, key)));
    if (list === 'layers') supplyTrap(stack, item);
    else supplyLayer(stack, place);
}

/**
 * The keys that a layer lost when its source or its kind of expression changed, by its place.
 * @type {Map<number, Item>}
 */
export const setAside = new Map();

/**
 * Gives a layer another source, or other keys. Those that it no longer heeds come back when it does again.
 * @param {Stack} stack @param {number} place @param {string} head
 * @param {(keys: Item['keys']) => Item['keys']} choose its keys, from all that it has had
 */
export function recast(stack, place, head, choose) {
    const old = stack.layers[place], aside = setAside.get(place);
    const all = {...aside?.head === old?.head ? aside?.keys : {}, ...old?.keys};
    const layer = stack.layers[place] = {head, keys: choose({...all})};
    settle(stack, 'layers', place);
    setAside.set(place, {head, keys: Object.fromEntries(Object.entries(all).filter(([key]) => !layer.keys[key]))});
}

/** @param {Item} layer */
export function expressionOf({head, keys}) {
    return head === 'expression' && (keys.color || keys.value) || '';
}

/** @param {Item} layer @param {number} trap */
export function namesTrap(layer, trap) {
    return [...expressionOf(layer).matchAll(TRAP_NAMES)].some(([, number]) => Number(number) === trap);
}

/**
 * `cells`, `trap`, `traps`, or empty.
 * @param {Item} layer
 */
function readsOf(layer) {
    const source = rowNamed(catalogue.sources, layer.head);
    return source ? source.reads : '';
}

/** @param {Item} trap */
export function isInCells(trap) {
    return trap.keys.unit === 'cell';
}

/**
 * The one trap that it reads, or -1.
 * @param {Item} layer
 */
function trapOf(layer) {
    return layer.keys.trap && readsOf(layer) ? Number(layer.keys.trap) : readsOf(layer) === 'trap' ? 0 : -1;
}

/** @param {Item} layer @param {Item[]} traps */
function hasItsTrap(layer, traps) {
    const read = trapOf(layer) < 0 ? traps : traps.slice(trapOf(layer), trapOf(layer) + 1);
    return !readsOf(layer) || read.some(trap => readsOf(layer) !== 'cells' || isInCells(trap));
}

/**
 * Adds a trap if the layer lacks one.
 * @param {Stack} stack @param {Item} layer
 */
function supplyTrap(stack, layer) {
    if (hasItsTrap(layer, stack.traps)) return;
    delete layer.keys.trap;
    if (!hasItsTrap(layer, stack.traps))
        stack.traps.push({head: 'cross', keys: readsOf(layer) === 'cells' ? {unit: 'cell'} : {}});
}

/**
 * Drops the layers that have lost their traps.
 * @param {Stack} stack
 */
function dropOrphans(stack) {
    stack.layers = stack.layers.filter(layer => hasItsTrap(layer, stack.traps));
    if (!stack.layers.length) stack.layers.push({head: 'smooth', keys: {}});
}

/**
 * Adds a layer if none shows the trap.
 * @param {Stack} stack @param {number} number
 */
function supplyLayer(stack, number) {
    const trap = stack.traps[number];
    dropOrphans(stack);
    /** @param {Item} layer */
    const shows = layer => trapOf(layer) === number || namesTrap(layer, number) || trapOf(layer) < 0 &&
        (readsOf(layer) === 'traps' || readsOf(layer) === 'cells' && isInCells(trap));
    if (stack.layers.some(shows)) return;
    stack.layers.push(isInCells(trap)
        ? {head: 'cells', keys: {trap: String(number), palette: 'ffc448-f08828-ffd880'}}
        : {head: trap.head === 'image' ? 'trap-image' : 'trap',
            keys: {trap: String(number), ...trap.head === 'image' ? {} : {transfer: 'histogram', opacity: '0.6'}}});
}

/**
 * Layers follow their traps.
 * @param {Stack} stack @param {Item[]} traps some of its own, in any order, with all that expressions name
 */
export function rearrangeTraps(stack, traps) {
    stack.layers = stack.layers.filter(layer => trapOf(layer) < 0 || traps.includes(stack.traps[trapOf(layer)]));
    /** @param {number} old */
    const renumbered = old => String(traps.indexOf(stack.traps[old]));
    for (const layer of stack.layers) {
        if (trapOf(layer) >= 0) layer.keys.trap = renumbered(trapOf(layer));
        if (expressionOf(layer))
            layer.keys[layer.keys.color ? 'color' : 'value'] =
                expressionOf(layer).replace(TRAP_NAMES, (_, old) => `trap${renumbered(Number(old))}`);
    }
    stack.traps = traps;
    dropOrphans(stack);
}
