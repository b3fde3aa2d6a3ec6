// What the program has to say about a look, each with a button that puts it right.

import {button, capitalised, element} from './dom.js';
import {focusInPanel} from './panels.js';
import {amended, listOf} from './scene.js';
import {editStack, spelledOut} from './stack.js';
import {edit, state} from './state.js';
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
    const keys = /(: )([a-z-]+)(?= has no effect)|\b(?:smallest|largest|from(?= and to)|to(?= are equal))\b/g;
    const text = remark.text.replace(keys, (whole, before = '', name = whole) => before + nameOfKey(remark, name));
    return capitalised(inPlainWords(text).replace(/^param /, 'parameter '));
}

/** @param {Remark} remark */
function labelOf(remark) {
    const {remedy, list, key, value} = remark;
    if (remedy === 'add') return 'Add a layer for it';
    if (remedy === 'remove') return list === 'param' ? 'Remove the parameter' : 'Remove the layer';
    return remedy === 'set' ? `Set ${nameOfKey(remark, key)} to ${value}` : `Reset ${nameOfKey(remark, key)}`;
}

/** @param {Remark} remark */
async function applyRemedy({remedy, list, item, key, value}) {
    if (remedy === 'add') await edit(() => amended(spelledOut(), {layer: [...listOf(spelledOut(), 'layer'), value]}));
    else
        await editStack(stack => {
            const items = list === 'trap' ? stack.traps : stack.layers;
            if (remedy === 'remove') (list === 'param' ? stack.parameters : items).splice(item, 1);
            else items[item].keys[key] = remedy === 'set' ? value : '';
        });
    focusInPanel([], false);
}

export function remarks() {
    return element('div', {class: 'remarks', role: 'status'}, ...state.look.remarks.map(remark => element('div', {},
        element('p', {}, wordsOf(remark)), remark.remedy && button(labelOf(remark), () => applyRemedy(remark)))));
}
