// What the program has to say about a look, each with a button that puts it right.

import {button, capitalised, element, fill} from './dom.js';
import {focusInPanel} from './panels.js';
import {editStack, parseItem} from './stack.js';
import {listen, presentScene, state} from './state.js';
import {inPlainWords, wordsFor} from './words.js';

/**
 * See Remedy in review.h.
 * @typedef {{text: string, remedy: '' | 'set' | 'reset' | 'remove' | 'add', list: 'layer' | 'trap' | 'param',
 *     item: number, key: string, value: string}} Remark
 */

/** @param {Remark} remark @param {string} name */
const nameOfKey = ({list}, name) => `“${wordsFor(list === 'trap' ? 'traps' : 'layers', {name}).label}”`;

/** @param {Remark} remark */
function wordsOf(remark) {
    const keys = /(?<=: )[a-z-]+(?= has no effect)|\b(smallest|largest|from(?= and to)|to(?= are equal))\b/g;
    return capitalised(inPlainWords(remark.text.replace(keys, name => nameOfKey(remark, name)))
        .replace(/^param /, 'parameter '));
}

/** @param {Remark} remark */
function labelOf(remark) {
    const {remedy, list, key, value} = remark;
    if (remedy === 'add') return 'Add a layer for it';
    if (remedy === 'remove') return list === 'param' ? 'Remove the parameter' : 'Remove the layer';
    return remedy === 'set' ? `Set ${nameOfKey(remark, key)} to ${value}` : `Reset ${nameOfKey(remark, key)}`;
}

/** @param {Remark} remark */
function applyRemedy({remedy, list, item, key, value}) {
    editStack(stack => {
        const items = list === 'trap' ? stack.traps : stack.layers;
        if (remedy === 'add') stack.layers.push(parseItem(value));
        else if (remedy === 'remove') (list === 'param' ? stack.parameters : items).splice(item, 1);
        else items[item].keys[key] = remedy === 'set' ? value : '';
    });
    focusInPanel([], false);
}

export const remarks = element('div', {class: 'remarks', role: 'status'});

let shown = '';

listen('look', () => {
    if (shown === JSON.stringify(state.remarks)) return;
    shown = JSON.stringify(state.remarks);
    // Until the program has seen the present scene, its numbers may be those of other items.
    fill(remarks, ...state.remarks.map(remark => element('div', {}, element('p', {}, wordsOf(remark)),
        remark.remedy && button(labelOf(remark), () => presentScene() === state.accepted && applyRemedy(remark)))));
});
