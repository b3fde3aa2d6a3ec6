// The layers and traps of a look as things to edit. In a scene each is a text such as cross,unit=cell.

import {amended, catalogue, listOf, rowNamed, sectionOf} from './scene.js';
import {presentScene, state} from './state.js';

/** @typedef {{head: string, keys: Record<string, string>}} Item */
/** @typedef {{layers: Item[], traps: Item[]}} Stack */

/**
 * A backslash protects a comma.
 * @param {string} text @returns {Item}
 */
function parseItem(text) {
    const [head, ...pairs] = text.split(/(?<!\\),/).map(part => part.replace(/\\,/g, ',').trim());
    return {
        head: head.toLowerCase(),
        keys: Object.fromEntries(pairs.filter(pair => pair).map(pair => {
            const [key, ...value] = pair.split('=');
            return [key.trim().toLowerCase(), value.length ? value.join('=').trim() : 'true'];
        })),
    };
}

/** @param {Item} item @returns {string} */
function itemText({head, keys}) {
    const pairs = Object.entries(keys).filter(([, value]) => value);
    return [head, ...pairs.map(([key, value]) => `${key}=${value.replace(/,/g, '\\,')}`)].join();
}

/**
 * The present scene, with a look that no longer draws on its preset.
 * @returns {import('./scene.js').Scene}
 */
export function spelledOut() {
    const scene = presentScene();
    if (scene.layer && scene.preset === 'abyss' && !scene['add-layer'] && !scene['add-trap']) return scene;
    const {layer = [], trap = []} = state.expanded;
    // That preset has no traps, so none come back when the last is removed.
    return amended({...state.expanded, ...scene}, {
        layer, trap, 'preset': 'abyss', 'add-layer': '', 'add-trap': '', 'size': '',
    });
}

/** Whether the program has yet to say what the present preset holds. */
export function isLookPending() {
    const [now, known] = [presentScene(), state.accepted].map(scene => sectionOf(scene, 'Look'));
    return !state.expanded.layer || now.preset !== known.preset && spelledOut() !== presentScene();
}

/** @returns {Stack} */
export function presentStack() {
    const scene = spelledOut();
    return {layers: listOf(scene, 'layer').map(parseItem), traps: listOf(scene, 'trap').map(parseItem)};
}

/** @param {Stack} stack @returns {import('./scene.js').Scene} */
export function sceneWith({layers, traps}) {
    return amended(spelledOut(), {layer: layers.map(itemText), trap: traps.map(itemText)});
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
export function supplyTrap(stack, layer) {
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
export function supplyLayer(stack, number) {
    const trap = stack.traps[number];
    dropOrphans(stack);
    /** @param {Item} layer */
    const shows = layer => trapOf(layer) === number || trapOf(layer) < 0 &&
        (readsOf(layer) === 'traps' || readsOf(layer) === 'cells' && isInCells(trap));
    if (stack.layers.some(shows)) return;
    stack.layers.push(isInCells(trap)
        ? {head: 'cells', keys: {trap: String(number), palette: 'ffc448-f08828-ffd880'}}
        : {head: trap.head === 'image' ? 'trap-image' : 'trap',
            keys: {trap: String(number), ...trap.head === 'image' ? {} : {transfer: 'histogram', opacity: '0.6'}}});
}

/**
 * Layers follow their traps.
 * @param {Stack} stack @param {Item[]} traps some of its own, in any order
 */
export function rearrangeTraps(stack, traps) {
    stack.layers = stack.layers.filter(layer => trapOf(layer) < 0 || traps.includes(stack.traps[trapOf(layer)]));
    for (const layer of stack.layers)
        if (trapOf(layer) >= 0) layer.keys.trap = String(traps.indexOf(stack.traps[trapOf(layer)]));
    stack.traps = traps;
    dropOrphans(stack);
}
