// Showing and editing a palette.

import {button, buttonRow, element, fill, hint, iconButton, labelled} from './dom.js';
import {catalogue} from './scene.js';
import {
    colorAt, cssSpace, gradientOf, longHex, mixPrefix, opacityOf, paddedStops, paletteText, placeText, spreadEvenly,
    withOpacity,
} from './stops.js';

/** @typedef {import('./stops.js').Stop} Stop */
/** @typedef {import('./stops.js').Gradient} Gradient */

/**
 * @typedef {object} Use
 * @property {boolean} repeats the palette's ends are joined
 * @property {string} [mix] of a layer, which wins over the palette's
 * @property {(mix: string) => unknown} [setMix] for a layer
 */

const MOST_EDITED_STOPS = 32, THINNED_STOPS = 16;

const MIX_LABELS = {
    oklab: 'Smoothly (OKLab)',
    oklch: 'Round the hues (OKLCh)',
    srgb: 'As image editors do (sRGB)',
    light: 'As light does',
    cosine: 'As Kalles Fraktaler does',
    banded: 'The same, in 1,024 bands',
};

/** @param {string} color */
export function toColorInput(color) {
    return `#${longHex(color).slice(0, 6)}`;
}

/** @param {HTMLElement} bar @param {Gradient} gradient */
function paintBar(bar, gradient, mix = gradient.mix) {
    const colors = paddedStops(gradient).map(({color, place}) => `#${color} ${placeText(100 * place)}%`).join();
    // A browser that lacks the second keeps the first.
    for (const space of ['', ` in ${cssSpace(mix)}`])
        bar.style.backgroundImage = `linear-gradient(90deg${space}, ${colors}), var(--checks)`;
}

/** @param {string} palette */
export function gradientBar(palette) {
    const bar = element('span', {class: 'gradient'});
    paintBar(bar, gradientOf(palette, false));
    return bar;
}

class Editor {
    /**
     * @param {string} key @param {string} palette @param {Use} use
     * @param {(palette: string) => unknown} set
     */
    constructor(key, palette, use, set) {
        this.key = key;
        this.use = use;
        this.set = set;
        this.gradient = gradientOf(palette, use.repeats);
        this.chosen = this.gradient.stops[0];
        this.root = element('div', {class: 'editor'});
        /** @type {HTMLElement} */
        this.bar = element('span', {
            'class': 'gradient large', 'data-key': `${key} bar`,
            'click': (/** @type {MouseEvent} */ event) => this.add(this.placeUnder(event)),
        });
        /** @type {Map<Stop, HTMLElement>} */
        this.handles = new Map();
        /**
         * Each brings a control up to date with the chosen stop.
         * @type {(() => void)[]}
         */
        this.followers = [];
        this.build();
    }

    get mix() {
        return this.use.mix || this.gradient.mix;
    }

    /** @param {MouseEvent} event */
    placeUnder({clientX}) {
        const {left, width} = this.bar.getBoundingClientRect();
        return (clientX - left) / width;
    }

    /** Keeps every element, so that a drag can go on. */
    refresh() {
        paintBar(this.bar, this.gradient, this.mix);
        this.gradient.stops.forEach((stop, k, stops) => {
            const handle = this.handles.get(stop);
            if (!handle) return;
            // The two stops of a hard edge stand side by side.
            const side = Number(stops[k - 1]?.place === stop.place) - Number(stops[k + 1]?.place === stop.place);
            handle.style.left = `calc(${100 * stop.place}% + ${side} * var(--half))`;
            handle.style.backgroundImage = `linear-gradient(#${stop.color}, #${stop.color}), var(--checks)`;
            handle.dataset.key = `${this.key} stop ${k}`;
            handle.setAttribute('aria-pressed', String(stop === this.chosen));
            handle.setAttribute('aria-label', `Colour ${k + 1}, ${stop.color}, at ${placeText(stop.place)}`);
        });
        for (const follow of this.followers) follow();
    }

    apply() {
        this.set(paletteText(this.gradient));
        this.refresh();
    }

    /** @param {Stop[]} stops @param {Stop} chosen */
    replaceStops(stops, chosen) {
        this.gradient.stops = stops;
        this.chosen = chosen;
        if (this.gradient.isEven) spreadEvenly(this.gradient);
        this.set(paletteText(this.gradient));
        this.build();
    }

    /** @param {number} place */
    moveChosen(place) {
        this.gradient.isEven = false;
        this.chosen.place = Math.round(Math.min(Math.max(place, 0), 1) * 1000) / 1000;
        // From the first order, so that a hard edge which is parted and joined again keeps its sides.
        this.gradient.stops = [...this.handles.keys()].sort((a, b) => a.place - b.place);
        this.apply();
    }

    /** @param {number} place */
    add(place) {
        const {stops} = this.gradient;
        if (stops.length >= MOST_EDITED_STOPS) return;
        const stop = {color: colorAt(this.gradient, place, this.mix), place: Math.min(Math.max(place, 0), 1)};
        this.gradient.isEven = false;
        this.replaceStops([...stops, stop].sort((a, b) => a.place - b.place), stop);
    }

    /** @param {boolean} isEdge the new stop lies on the chosen one, with the colour of the next */
    addAfterChosen(isEdge) {
        const {stops} = this.gradient;
        let next = stops.indexOf(this.chosen) + 1;
        while (stops[next]?.place === this.chosen.place) next++;
        const after = paddedStops(this.gradient)[next + 1];
        const place = isEdge ? this.chosen.place : Math.min((this.chosen.place + after.place) / 2, 1);
        const stop = {color: isEdge ? after.color : colorAt(this.gradient, place, this.mix), place};
        if (isEdge) this.gradient.isEven = false;
        this.replaceStops([...stops.slice(0, next), stop, ...stops.slice(next)], stop);
    }

    /** @param {number} way */
    swapChosen(way) {
        const {stops} = this.gradient, other = stops[(stops.indexOf(this.chosen) + way + stops.length) % stops.length];
        [this.chosen.color, other.color] = [other.color, this.chosen.color];
        this.chosen = other;
        this.apply();
    }

    removeChosen() {
        const {stops} = this.gradient, others = stops.filter(stop => stop !== this.chosen);
        if (others.length) this.replaceStops(others, others[Math.min(stops.indexOf(this.chosen), others.length - 1)]);
    }

    /** @param {Stop} stop */
    handle(stop) {
        // A click that wobbles must not move the stop.
        const LEAST_DRAG_PIXELS = 3, KEY_STEP = 0.01;
        let pressedAt = 0, grip = 0, isDragged = false;
        const choose = () => {
            this.chosen = stop;
            this.refresh();
        };
        /** @type {HTMLButtonElement} */
        const handle = element('button', {
            type: 'button', class: 'handle', click: choose,
            pointerdown: (/** @type {PointerEvent} */ event) => {
                [pressedAt, grip, isDragged] = [event.clientX, stop.place - this.placeUnder(event), false];
                handle.setPointerCapture(event.pointerId);
                choose();
            },
            pointermove: (/** @type {PointerEvent} */ event) => {
                if (!handle.hasPointerCapture(event.pointerId)) return;
                if (Math.abs(event.clientX - pressedAt) >= LEAST_DRAG_PIXELS) isDragged = true;
                if (isDragged) this.moveChosen(this.placeUnder(event) + grip);
            },
            keydown: (/** @type {KeyboardEvent} */ event) => {
                const way = Number(event.key === 'ArrowRight') - Number(event.key === 'ArrowLeft');
                if (!way && event.key !== 'Delete') return;
                event.preventDefault();
                event.stopPropagation();
                this.chosen = stop;
                if (way) this.moveChosen(stop.place + way * KEY_STEP);
                else this.removeChosen();
            },
        });
        return handle;
    }

    /**
     * For a number of the chosen stop, from 0 to 1.
     * @param {string} name @param {string} help @param {() => number} read @param {(share: number) => void} write
     */
    shareRow(name, help, read, write) {
        /** @type {HTMLInputElement} */
        const slider = element('input', {
            'type': 'range', 'min': '0', 'max': '1', 'step': '0.001', 'aria-label': name,
            'data-key': `${this.key} ${name} slider`, 'input': () => write(Number(slider.value)),
        });
        /** @type {HTMLInputElement} */
        const box = element('input', {
            'type': 'text', 'inputmode': 'decimal', 'aria-label': name, 'data-key': `${this.key} ${name}`,
            'pattern': '\\s*(0?[.,]\\d+|0|1([.,]0*)?)\\s*', 'required': true, 'title': 'A number from 0 to 1',
            'change': () => box.reportValidity() && write(Number(box.value.replace(',', '.'))),
        });
        this.followers.push(() => {
            slider.value = box.value = String(Number(read().toFixed(3)));
        });
        return labelled(name, element('span', {class: 'slider'}, slider, box), help);
    }

    /** @param {string} color */
    recolor(color) {
        this.chosen.color = color;
        this.apply();
    }

    colorInputs() {
        /** @type {HTMLInputElement} */
        const picker = element('input', {
            'type': 'color', 'aria-label': 'Pick the colour',
            'input': () => this.recolor(picker.value.slice(1) + this.chosen.color.slice(6)),
        });
        /** @type {HTMLInputElement} */
        const hex = element('input', {
            'type': 'text', 'aria-label': 'The colour in hex', 'spellcheck': 'false', 'data-key': `${this.key} hex`,
            'pattern': '#?([0-9a-fA-F]{3,4}|[0-9a-fA-F]{6}|[0-9a-fA-F]{8})', 'required': true,
            'title': 'RRGGBB, or RRGGBBAA with an opacity',
            'change': () => hex.reportValidity() && this.recolor(longHex(hex.value)),
        });
        this.followers.push(() => {
            [picker.value, hex.value] = [toColorInput(this.chosen.color), this.chosen.color];
        });
        return [picker, hex];
    }

    stopTools() {
        const {stops} = this.gradient, isFull = stops.length === MOST_EDITED_STOPS;
        for (const stop of stops) this.handles.set(stop, this.handle(stop));
        return [
            element('div', {class: 'handles'}, ...this.handles.values()),
            hint('Drag a colour, or click the bar to add one.'),
            element('div', {class: 'stop'}, ...this.colorInputs(),
                iconButton('left', 'Move the colour left', () => this.swapChosen(-1)),
                iconButton('right', 'Move the colour right', () => this.swapChosen(1)),
                iconButton('plus', 'Add a colour after it', () => this.addAfterChosen(false), isFull),
                iconButton('close', 'Remove the colour', () => this.removeChosen(), stops.length === 1)),
            this.shareRow('Place', 'Where the chosen colour lies along the palette',
                () => this.chosen.place, place => this.moveChosen(place)),
            this.shareRow('Opacity', 'How much the chosen colour hides of the layers below',
                () => opacityOf(this.chosen.color), share => this.recolor(withOpacity(this.chosen.color, share))),
        ];
    }

    thinning() {
        const thin = () => {
            const stops = Array.from({length: THINNED_STOPS},
                (_, k) => ({color: colorAt(this.gradient, k / THINNED_STOPS, this.mix), place: 0}));
            this.gradient.isEven = true;
            this.replaceStops(stops, stops[0]);
        };
        return [hint(`This palette has ${this.gradient.stops.length} colours.`),
            buttonRow(button(`Reduce to ${THINNED_STOPS} and edit`, thin))];
    }

    wholeTools() {
        const {gradient, use} = this;
        /** @type {HTMLSelectElement} */
        const mixes = element('select', {
            'data-key': `${this.key} mix`,
            'change': () => {
                if (!use.setMix) {
                    gradient.mix = mixes.value;
                    this.apply();
                    return;
                }
                use.setMix(use.mix = mixes.value);
                this.refresh();
            },
        }, ...Object.entries(MIX_LABELS).map(([value, label]) =>
            element('option', {value, selected: value === this.mix}, label)));
        const reverse = () => {
            for (const stop of gradient.stops) stop.place = 1 - stop.place;
            this.replaceStops(gradient.stops.reverse(), this.chosen);
        };
        const spread = () => {
            spreadEvenly(gradient);
            this.apply();
        };
        return [labelled('Mix', mixes, 'How the colours run into each other'),
            buttonRow(gradient.stops.length < MOST_EDITED_STOPS && button('Hard edge', () => this.addAfterChosen(true),
                {title: 'Jump from the chosen colour straight to the next'}),
            button('Space evenly', spread), button('Reverse', reverse))];
    }

    /** @param {string} name */
    choosePalette(name) {
        const text = mixPrefix(this.gradient.mix) + name;
        this.gradient = gradientOf(text, this.use.repeats);
        [this.chosen] = this.gradient.stops;
        this.set(text);
        this.build();
    }

    build() {
        const active = /** @type {HTMLElement} */ (document.activeElement), hadFocus = this.root.contains(active);
        this.handles.clear();
        this.followers = [];
        const tools = this.gradient.stops.length > MOST_EDITED_STOPS ? this.thinning() : this.stopTools();
        fill(this.root, this.bar, ...tools, ...this.wholeTools(),
            element('div', {class: 'palettes'}, ...catalogue.palettes.map(({name, help}) => element('button', {
                'type': 'button', 'title': help, 'data-key': `${this.key} ${name}`,
                'click': () => this.choosePalette(name),
            }, gradientBar(name), name))));
        this.refresh();
        for (const each of Array.from(this.root.querySelectorAll('button')))
            if (hadFocus && each.dataset.key === active.dataset.key) each.focus();
    }
}

/**
 * @param {string} key @param {string} palette @param {Use} use
 * @param {(palette: string) => unknown} set @returns {HTMLElement}
 */
export function gradientEditor(key, palette, use, set) {
    return new Editor(key, palette, use, set).root;
}
