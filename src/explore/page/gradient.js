// Showing and editing a palette, whose stops are evenly spaced.

import {button, buttonRow, element, fill, hint, iconButton} from './dom.js';
import {catalogue, rowNamed} from './scene.js';

const MOST_EDITED_STOPS = 32, THINNED_STOPS = 16;

/**
 * As RRGGBB or RRGGBBAA.
 * @param {string} stop @returns {string}
 */
function longHex(stop) {
    const digits = stop.replace('#', '').toLowerCase();
    if (!/^([\da-f]{3,4}|[\da-f]{6}|[\da-f]{8})$/.test(digits)) return '000000';
    return digits.length > 4 ? digits : digits.replace(/./g, '$&$&');
}

/** @param {string} stop */
export function toColorInput(stop) {
    return `#${longHex(stop).slice(0, 6)}`;
}

/** @param {string} palette a name, or stops @returns {string[]} */
function stopsOf(palette) {
    const named = rowNamed(catalogue.palettes, palette);
    return (named ? named.stops : palette).split(/[-,\s\u2212]+/).filter(stop => stop).map(longHex);
}

/** @param {HTMLElement} bar @param {string[]} stops */
function paintBar(bar, stops) {
    const colors = (stops.length > 1 ? stops : [stops[0], stops[0]]).map(stop => `#${stop}`).join();
    // A browser that lacks the second keeps the first.
    bar.style.backgroundImage = `linear-gradient(90deg, ${colors})`;
    bar.style.backgroundImage = `linear-gradient(90deg in oklab, ${colors})`;
}

/** @param {string} palette */
export function gradientBar(palette) {
    const bar = element('span', {class: 'gradient'});
    paintBar(bar, stopsOf(palette));
    return bar;
}

/** @param {string} a @param {string} b @returns {string} */
function halfway(a, b) {
    /** @param {string} stop @param {number} at */
    const level = (stop, at) => parseInt(stop.slice(at, at + 2) || 'ff', 16);
    return (a.length + b.length > 12 ? [0, 2, 4, 6] : [0, 2, 4])
        .map(at => (level(a, at) + level(b, at) >> 1).toString(16).padStart(2, '0')).join('');
}

/** @param {string} key @param {string} palette @param {(palette: string) => unknown} set @returns {HTMLElement} */
export function gradientEditor(key, palette, set) {
    const editor = element('div', {class: 'editor'}), bar = element('span', {class: 'gradient large'});
    let stops = stopsOf(palette), chosen = 0;

    /** @param {string[]} next @param {number} place to choose @param {string} text */
    const replace = (next, place, text = next.join('-')) => {
        [stops, chosen] = [next, Math.max(Math.min(place, next.length - 1), 0)];
        set(text);
        draw();
    };
    /** @param {number} to */
    const moveChosen = to => {
        const others = stops.filter((_, k) => k !== chosen), place = (to + stops.length) % stops.length;
        replace([...others.slice(0, place), stops[chosen], ...others.slice(place)], place);
    };

    const swatches = () => stops.map((stop, k) => {
        const swatch = element('button', {
            'type': 'button', 'class': 'swatch', 'draggable': 'true', 'aria-pressed': String(k === chosen),
            'aria-label': `Colour ${k + 1}, ${stop}`, 'data-key': `${key} stop ${k}`,
            'click': () => {
                chosen = k;
                draw();
            },
            'dragstart': () => {
                chosen = k;
            },
            'dragover': (/** @type {DragEvent} */ event) => {
                event.preventDefault();
                event.stopPropagation();
            },
            'drop': (/** @type {DragEvent} */ event) => {
                if (event.dataTransfer && event.dataTransfer.files.length) return;
                event.preventDefault();
                moveChosen(k);
            },
        });
        swatch.style.background = `#${stop}`;
        return swatch;
    });

    const stopTools = () => {
        const row = element('div', {class: 'swatches'}, ...swatches());
        /** @param {string} stop */
        const recolor = stop => {
            stops[chosen] = hex.value = stop;
            picker.value = toColorInput(stop);
            /** @type {HTMLElement} */ (row.children[chosen]).style.background = `#${stop}`;
            paintBar(bar, stops);
            set(stops.join('-'));
        };
        /** @type {HTMLInputElement} */
        const picker = element('input', {
            'type': 'color', 'value': toColorInput(stops[chosen]), 'aria-label': 'Pick the colour',
            'input': () => recolor(picker.value.slice(1) + stops[chosen].slice(6)),
        });
        /** @type {HTMLInputElement} */
        const hex = element('input', {
            'type': 'text', 'value': stops[chosen], 'aria-label': 'The colour in hex', 'spellcheck': 'false',
            'pattern': '#?([0-9a-fA-F]{3,4}|[0-9a-fA-F]{6}|[0-9a-fA-F]{8})', 'required': true,
            'title': 'RRGGBB, or RRGGBBAA with an opacity',
            'change': () => hex.reportValidity() && recolor(longHex(hex.value)),
        });
        const next = chosen + 1;
        return [row, element('div', {class: 'stop'}, picker, hex,
            iconButton('left', 'Move the colour left', () => moveChosen(chosen - 1)),
            iconButton('right', 'Move the colour right', () => moveChosen(next)),
            iconButton('plus', 'Add a colour after it', () => replace(
                [...stops.slice(0, next), halfway(stops[chosen], stops[next % stops.length]), ...stops.slice(next)],
                next), stops.length === MOST_EDITED_STOPS),
            iconButton('close', 'Remove the colour', () => replace(stops.filter((_, k) => k !== chosen), chosen),
                stops.length === 1))];
    };

    const thinning = () => [
        hint(`This palette has ${stops.length} colours.`),
        buttonRow(button(`Reduce to ${THINNED_STOPS} and edit`, () => replace(
            Array.from({length: THINNED_STOPS}, (_, k) => stops[Math.floor(k * stops.length / THINNED_STOPS)]), 0))),
    ];

    const draw = () => {
        const focused = editor.contains(document.activeElement) && /** @type {HTMLElement} */ (document.activeElement);
        paintBar(bar, stops);
        fill(editor, bar, ...stops.length > MOST_EDITED_STOPS ? thinning() : stopTools(),
            buttonRow(button('Reverse', () => replace([...stops].reverse(), stops.length - 1 - chosen))),
            element('div', {class: 'palettes'}, ...catalogue.palettes.map(({name, help}) => element('button', {
                'type': 'button', 'title': help, 'data-key': `${key} ${name}`,
                'click': () => replace(stopsOf(name), 0, name),
            }, gradientBar(name), name))));
        for (const each of Array.from(editor.querySelectorAll('button')))
            if (focused && each.dataset.key === focused.dataset.key) each.focus();
    };
    draw();
    return editor;
}
