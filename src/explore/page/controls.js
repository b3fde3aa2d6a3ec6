// A control for each kind of option in the program's tables. An empty value means that it is not given.

import {button, capitalised, chooseFiles, element, fold} from './dom.js';
import {gradientBar, gradientEditor, toColorInput} from './gradient.js';
import {complain} from './notices.js';
import {setting, textOf} from './scene.js';
import {change, presentScene, state} from './state.js';

/** @typedef {import('./scene.js').Option} Option */
/** @typedef {(value: string) => void} Setter */

/** @typedef {{option: Option, value: string, set: Setter, key: string, use?: import('./gradient.js').Use}} Binding */

/** @param {Option} option @returns {[number, number] | null} */
function sliderRange({kind, argument, least, most}) {
    const WIDEST_RANGE = 130;
    if (kind !== 'real' && kind !== 'integer') return null;
    if (argument === 'DEG') return [-180, 180];
    if (most - least <= WIDEST_RANGE && least % 1 === 0) return [least, most];
    return argument === 'SHARE' ? [-1, 1] : null;
}

/** @param {string} text */
function tidied(text) {
    return text.replace(/\u2212/g, '-').trim();
}

/**
 * The arrow keys change a number by a tenth, or by one.
 * @param {Binding} binding
 */
function textBox({option, value, set, key}) {
    /** @type {HTMLInputElement} */
    const input = element('input', {
        'type': 'text', value, 'placeholder': option.initial || 'auto', 'spellcheck': 'false', 'autocomplete': 'off',
        'data-key': key, 'aria-label': option.name,
        'change': () => set(tidied(input.value)),
        'keydown': (/** @type {KeyboardEvent} */ event) => {
            const way = event.key === 'ArrowUp' ? 1 : event.key === 'ArrowDown' ? -1 : 0;
            const number = Number(input.value || option.initial || NaN);
            if (!way || !['real', 'integer', 'count'].includes(option.kind) || Number.isNaN(number)) return;
            const isWhole = option.kind !== 'real' || option.argument === 'DEG';
            const step = isWhole ? Math.ceil(Math.abs(number) / 100) || 1 : Math.abs(number) / 10 || 0.1;
            input.value = String(isWhole ? number + way * step : Number((number + way * step).toPrecision(3)));
            input.dispatchEvent(new Event('change'));
            event.preventDefault();
        },
    });
    return input;
}

/** @param {Binding} binding @param {[number, number]} range */
function slider(binding, [least, most]) {
    const {option, value, set, key} = binding, box = textBox(binding);
    /** @type {HTMLInputElement} */
    const input = element('input', {
        'type': 'range', 'min': String(least), 'max': String(most),
        'step': option.kind === 'integer' || option.argument === 'DEG' ? '1' : '0.01',
        'value': value || option.initial || '0', 'data-key': `${key} slider`, 'aria-label': option.name,
        'input': () => set(box.value = input.value),
    });
    box.addEventListener('change', () => {
        input.value = box.value || option.initial || '0';
    });
    return element('span', {class: 'slider'}, input, box);
}

/**
 * @param {string} key @param {(string | {name: string, help?: string, label?: string})[]} choices
 * @param {string} value @param {Setter} set
 */
export function menu(key, choices, value, set) {
    const rows = choices.map(choice => typeof choice === 'string' ? {name: choice} : choice);
    if (!rows.some(row => row.name === value)) rows.push({name: value});
    /** @type {HTMLSelectElement} */
    const select = element('select', {'data-key': key, 'aria-label': key, 'change': () => set(select.value)},
        ...rows.map(({name, help, label}) =>
            element('option', {value: name, selected: name === value, title: help || false}, label || name)));
    return select;
}

/** @param {File} file @returns {Promise<string>} the file as a scene holds it */
function inlineImage(file) {
    return new Promise((resolve, reject) => {
        const reader = new FileReader();
        reader.onload = () => resolve(`base64:${String(reader.result).split(',')[1]}`);
        reader.onerror = () => reject(new Error(`“${file.name}” cannot be read`));
        reader.readAsDataURL(file);
    });
}

/** @param {Setter} set */
export function chooseImage(set) {
    chooseFiles(([file]) => file && inlineImage(file).then(set).catch(complain), {accept: 'image/png'});
}

/** @param {Binding} binding @returns {HTMLElement} */
function inputFor(binding) {
    const {option, value, set, key} = binding, range = sliderRange(option), shown = value || option.initial;
    if (range) return slider(binding, range);
    if (option.kind === 'choice')
        return menu(key, option.argument.split('|'), shown || option.argument.split('|')[0], set);
    if (option.argument === 'FILE.png') return button('Choose a PNG…', () => chooseImage(set));
    if (option.kind === 'coordinate') {
        /** @type {HTMLTextAreaElement} */
        const area = element('textarea', {
            'rows': '2', 'spellcheck': 'false', 'data-key': key,
            'change': () => set(tidied(area.value).replace(/\s/g, '')),
            'keydown': (/** @type {KeyboardEvent} */ event) => {
                if (event.key !== 'Enter') return;
                event.preventDefault();
                area.dispatchEvent(new Event('change'));
            },
        }, value);
        return area;
    }
    if (option.kind !== 'switch' && option.argument !== 'HEX') return textBox(binding);
    const isSwitch = option.kind === 'switch';
    /** @type {HTMLInputElement} */
    const input = element('input', {
        ...isSwitch ? {type: 'checkbox', checked: shown === 'true'} : {type: 'color', value: toColorInput(shown)},
        'data-key': key,
        'input': () => set(isSwitch ? String(input.checked) : input.value.slice(1)),
    });
    return input;
}

/** @param {string} name @param {HTMLElement} input @param {string} help */
export function labelled(name, input, help = '') {
    return element('label', {class: 'row', title: help ? capitalised(help) : false},
        element('span', {}, capitalised(name.replace(/-/g, ' '))), input);
}

/** @param {Binding} binding @returns {HTMLElement} */
export function control(binding) {
    const {option, value, set, key, use = {repeats: false}} = binding;
    if (!option.argument.includes('STOPS')) return labelled(option.name, inputFor(binding), option.help);
    const preview = element('span', {class: 'preview'}, value ? gradientBar(value) : 'The usual one');
    const usual = textOf(state.expanded, 'palette') || setting('palette').initial;
    /** @type {Setter} */
    const showAndSet = text => {
        preview.replaceChildren(text ? gradientBar(text) : 'The usual one');
        set(text);
    };
    return fold(key, [element('span', {class: 'name'}, 'Palette'), preview], () => {
        const holder = element('div', {}, gradientEditor(key, value || usual, use, showAndSet));
        return [holder, button('Use the usual one', () => {
            showAndSet('');
            holder.replaceChildren(gradientEditor(key, usual, use, showAndSet));
        })];
    });
}

/** @param {string} name @param {Partial<Option>} overrides @returns {HTMLElement} */
export function settingControl(name, overrides = {}) {
    return control({
        option: {...setting(name), ...overrides},
        value: textOf(presentScene(), name),
        set: value => change({[name]: value}, {gesture: name, isShown: true}),
        key: name,
    });
}
