// The named numbers that expressions read. In a scene each is NAME=NUMBER.

import {button, element, group, hint, iconButton, labelled} from './dom.js';
import {notify} from './notices.js';
import {dropTyping, focusInPanel} from './panels.js';
import {catalogue, rowNamed} from './scene.js';
import {complexSliders, slider} from './slider.js';
import {editStack, expressionOf, presentStack} from './stack.js';

/** @param {string} name */
function isTaken(name) {
    return ['i', 'pi', 'c'].includes(name.toLowerCase()) ||
        rowNamed([...catalogue.inputs, ...catalogue.functions], name) ||
        presentStack().parameters.some(other => other.name.toLowerCase() === name.toLowerCase());
}

/** @param {number} place @param {string} name */
function remove(place, name) {
    const pattern = new RegExp(`\\b${name}\\b`, 'i');
    const reader = presentStack().layers.findIndex(layer => pattern.test(expressionOf(layer)));
    if (reader >= 0) notify(`the expression of layer ${reader} reads ${name}; take it out of that first`, true);
    else editStack(stack => stack.parameters.splice(place, 1));
}

/** @param {import('./stack.js').Parameter} parameter @param {number} place */
function parameterRow({name, parts = []}, place) {
    const key = `param ${name}`, [value] = parts, reach = Math.max(2, ...parts.map(part => 2 * Math.abs(Number(part))));
    /** @type {import('./slider.js').Numeric} */
    const numeric = {
        key, label: name, value, span: {least: -reach, most: reach}, usual: () => ({text: '0'}),
        set: text => editStack(stack => stack.parameters.splice(place, 1, {name, value: text || '0'}), {gesture: key}),
    };
    const row = parts[1] ? labelled('', complexSliders(numeric, parts), 'its real part, and then its imaginary part')
        : labelled('', slider(numeric));
    row.children[0].append(element('code', {}, name));
    return element('div', {class: 'step'}, row, iconButton('close', `Remove ${name}`, () => remove(place, name)));
}

function adder() {
    const free = [...'abkmnpqrstuvw'].find(name => !isTaken(name)) || '';
    const add = async () => {
        const name = box.value.trim() || free;
        box.setCustomValidity(!/^[a-z_]\w*$/i.test(name) ? 'A name is a letter, and then letters or digits'
            : isTaken(name) ? 'That name already means something' : '');
        if (!box.reportValidity()) return;
        dropTyping();
        await editStack(stack => stack.parameters.push({name, value: '1'}));
        focusInPanel([`param ${name} slider`]);
    };
    /** @type {HTMLInputElement} */
    const box = element('input', {
        'type': 'text', 'placeholder': `A name, such as “${free}”`, 'aria-label': 'The name of a new parameter',
        'spellcheck': 'false', 'autocapitalize': 'off', 'data-key': 'new parameter',
        'change': event => event.stopPropagation(),
        'input': () => box.setCustomValidity(''), 'keydown': event => event.key === 'Enter' && add(),
    });
    return element('div', {class: 'step'}, box, button('Add a parameter', add, {class: 'whole'}));
}

/** @param {import('./stack.js').Stack} stack */
export function parametersGroup({layers, parameters}) {
    return (parameters.length > 0 || layers.some(expressionOf)) && group('Parameters', ...parameters.map(parameterRow),
        adder(), hint('Any expression can use these by name.'));
}
