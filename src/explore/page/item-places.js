// What the page keeps by the place of a layer or a trap follows that item, however it is moved: by its buttons, by an
// undo, or in a file.

import {openFolds} from './dom.js';
import {drafts} from './expression.js';
import {itemText, setAside} from './stack.js';
import {listen, state} from './state.js';

/** @typedef {import('./stack.js').List} List */

/** @type {Record<List, string[][]>} */
const seen = {layers: [], traps: []};
let followed = {};

/**
 * Where each of the earlier items now is, or -1. An item that was edited is known by its source or its shape, and one
 * that has changed even that, by being the only one to change.
 * @param {string[][]} before @param {string[][]} now the head of each, and its keys
 */
function newPlaces(before, now) {
    const places = before.map(() => -1);
    /** @param {(old: number, place: number) => boolean} isSame */
    function match(isSame) {
        for (const old of before.keys())
            if (places[old] < 0) places[old] = now.findIndex((_, k) => !places.includes(k) && isSame(old, k));
    }
    match((old, place) => old === place && String(before[old]) === String(now[place]));
    match((old, place) => String(before[old]) === String(now[place]));
    match((old, place) => before[old][0] === now[place][0]);
    if (places.filter(place => place < 0).length === 1) match((old, place) => old === place);
    return places;
}

/** @param {List} list @param {(place: number) => number} moved */
function moveFolds(list, moved) {
    const folds = [...openFolds].map(key => key.split(' ')).filter(([first]) => first === list);
    for (const words of folds) openFolds.delete(words.join(' '));
    for (const [, place, ...rest] of folds)
        if (moved(Number(place)) >= 0) openFolds.add([list, moved(Number(place)), ...rest].join(' '));
}

/** @param {Map<number, unknown>} byPlace @param {(place: number) => number} moved */
function moveEntries(byPlace, moved) {
    const entries = [...byPlace];
    byPlace.clear();
    for (const [place, kept] of entries) if (moved(place) >= 0) byPlace.set(moved(place), kept);
}

function followItems() {
    if (followed === state.look) return;
    const {stack} = followed = state.look;
    for (const list of /** @type {List[]} */ (['layers', 'traps'])) {
        const now = stack[list].map(item => [item.head, itemText(item)]);
        const places = newPlaces(seen[list], now), moved = (/** @type {number} */ place) => places[place] ?? place;
        seen[list] = now;
        moveFolds(list, moved);
        moveEntries(setAside[list], moved);
        if (list === 'layers') moveEntries(drafts, moved);
    }
}

/** It must come before the panels, which are built from what it moves. */
export function startFollowingItems() {
    listen('view', followItems);
}
