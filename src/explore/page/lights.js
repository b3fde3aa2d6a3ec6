// Editing a layer's lights. As text, each is TURN:ELEVATION:HEX, and plus signs join them.

import {button, buttonRow, element, fill, iconButton, labelled} from './dom.js';
import {toColorInput} from './gradient.js';
import {focusInPanel} from './panels.js';
import {slider} from './slider.js';

const MOST_LIGHTS = 4, NEW_ELEVATION = '30', NEW_COLOR = '805030';

/** @param {string} text */
const lightsOf = text => text.split('+').map(light => light.split(':').map(part => part.trim()));

/** @param {string} text */
export function lightsPreview(text) {
    return element('span', {class: 'lamps'}, ...lightsOf(text).map(([, , color]) => {
        const lamp = element('span');
        lamp.style.background = toColorInput(color);
        return lamp;
    }));
}

/** @param {string} key @param {string} text @param {(text: string) => unknown} set */
export function lightsEditor(key, text, set) {
    const lights = lightsOf(text), root = element('div', {class: 'editor'});
    const apply = () => set(lights.map(light => light.join(':')).join('+'));
    /** @param {number} place @param {number} count @param {...string[]} added */
    const splice = (place, count, ...added) => {
        lights.splice(place, count, ...added);
        apply();
        build();
        focusInPanel([`${key} add`, `${key} ${place} colour`], false);
    };
    /** @param {string[]} light @param {number} place */
    const card = (light, place) => {
        const name = `Light ${place + 1}`;
        /** @param {number} part @param {string} label @param {number} least @param {number} most */
        const angle = (part, label, least, most) => labelled(label, slider({
            key: `${key} ${place} ${label}`, label: `${name}, ${label}`, value: light[part], span: {least, most},
            isWhole: true, usual: () => ({text: '0'}),
            set: degrees => {
                light[part] = degrees.replace(/\+/g, '') || '0';
                apply();
            },
        }));
        /** @type {HTMLInputElement} */
        const picker = element('input', {
            'type': 'color', 'value': toColorInput(light[2]), 'aria-label': `${name}, colour`,
            'data-key': `${key} ${place} colour`,
            'input': () => {
                light[2] = picker.value.slice(1);
                apply();
            },
        });
        return element('div', {class: 'light'},
            element('div', {class: 'step'}, labelled(name, picker),
                iconButton('close', `Remove light ${place + 1}`, () => splice(place, 1), lights.length === 1)),
            angle(0, 'turn', -180, 180), angle(1, 'elevation', 0, 90));
    };
    const add = () => splice(lights.length, 0, [String(135 * lights.length % 360 - 180), NEW_ELEVATION, NEW_COLOR]);
    const build = () => fill(root, ...lights.map(card),
        buttonRow(button('Add a light', add, {'data-key': `${key} add`, 'disabled': lights.length >= MOST_LIGHTS})));
    build();
    return root;
}
