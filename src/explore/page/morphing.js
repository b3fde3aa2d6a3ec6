// Shape stacking: a chain of morphs is chosen on its preview, and then the true place is found.

import {goToPlace, isSearching, pixelFlag, search, searchedView} from './finding.js';
import {amended, listOf} from './scene.js';
import {change, edit, presentScene, state} from './state.js';

/** While it is on, a click on the picture adds a morph. */
export const morphing = {isOn: false};

/** @param {import('./camera.js').Point} point */
export function addMorph(point) {
    if (isSearching()) return;
    search('Choosing the minibrot', searchedView(), {pixel: pixelFlag(point), stack: 'true'},
        found => change({morph: listOf(found, 'morph')}));
}

/** @param {number} count of those that stay */
export const keepMorphs = count => change({morph: listOf(presentScene(), 'morph').slice(0, count)});

export const goToTruePlace = () => search('Finding the true place', searchedView(), {}, goToPlace);

/**
 * Frames the last morph's picture. The earlier ones are where the later were chosen, and must stay.
 * @param {'zoom' | 'rotate'} key @param {(old: number) => string} choose @param {string} [gesture]
 */
export function reframeMorph(key, choose, gesture) {
    return edit(() => {
        const [{head, keys}] = state.look.morphs.slice(-1), old = Number(keys[key] ?? Number(key === 'zoom'));
        const morph = [...listOf(presentScene(), 'morph').slice(0, -1), {head, keys: {...keys, [key]: choose(old)}}];
        return amended(presentScene(), {morph});
    }, {gesture});
}
