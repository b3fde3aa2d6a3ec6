// Showing and editing a layer's curve. As text, each point is IN:OUT, and plus signs join them.

import {button, buttonRow, element, fill, hint, shape} from './dom.js';

/** @typedef {{x: number, y: number}} Point */

const MOST_POINTS = 64, LEAST_GAP = 0.005, KEY_STEP = 0.01, LEAST_DRAG_PIXELS = 3;

/** @type {Record<string, number[]>} */
const ARROWS = {ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1]};

/** @param {number} number @param {number} least @param {number} most */
const within = (number, least, most) => Math.min(Math.max(Math.round(number * 1000) / 1000, least), most);

/** @param {string} text @returns {Point[]} with both ends */
function pointsOf(text) {
    const given = text.split('+').filter(pair => pair).map(pair => pair.split(':').map(Number))
        .map(([x, y]) => ({x, y}));
    return [...given.some(({x}) => x === 0) ? [] : [{x: 0, y: 0}], ...given,
        ...given.some(({x}) => x === 1) ? [] : [{x: 1, y: 1}]];
}

/** @param {Point[]} points */
function curveText(points) {
    return points.filter(({x, y}) => x !== y || x > 0 && x < 1).map(({x, y}) => `${x}:${y}`).join('+');
}

/**
 * As transfer_curve.c has it: the slope at the end of a span that meets another, as a rise over the first.
 * @param {Point[]} points @param {number} span @param {number} other
 */
function tangent(points, span, other) {
    const rise = points[span + 1].y - points[span].y, run = points[span + 1].x - points[span].x;
    if (other < 0 || other === points.length - 1) return rise;
    const weighted = (points[other + 1].y - points[other].y) * run;
    return rise * weighted > 0 ? 2 * rise * weighted / (rise * (points[other + 1].x - points[other].x) + weighted) : 0;
}

/** @param {Point[]} points */
function pathOf(points) {
    return `M0 ${1 - points[0].y}${points.slice(1).map((to, span) => {
        const from = points[span], third = (to.x - from.x) / 3;
        return `C${[from.x + third, 1 - from.y - tangent(points, span, span - 1) / 3,
            to.x - third, 1 - to.y + tangent(points, span, span + 1) / 3, to.x, 1 - to.y]}`;
    }).join('')}`;
}

/** @param {...SVGElement} paths */
function graph(...paths) {
    return shape('svg', {'viewBox': '0 0 1 1', 'preserveAspectRatio': 'none', 'aria-hidden': 'true'}, ...paths);
}

/** @param {string} text */
export function curvePreview(text) {
    return text ? element('span', {class: 'curve small'}, graph(shape('path', {d: pathOf(pointsOf(text))})))
        : 'Straight';
}

class Editor {
    /** @param {string} key @param {string} text @param {(text: string) => unknown} set */
    constructor(key, text, set) {
        this.key = key;
        this.set = set;
        this.points = pointsOf(text);
        this.chosen = 0;
        /** @type {{press: PointerEvent, start: Point, hasMoved: boolean} | null} */
        this.drag = null;
        this.path = shape('path', {});
        this.handles = element('div', {class: 'points'});
        const grid = [0.25, 0.5, 0.75].map(at => `M${at} 0V1M0 ${at}H1`).join('');
        /** @type {HTMLElement} */
        this.plot = element('div', {
            'class': 'curve large', 'data-key': `${key} plot`,
            'pointerdown': event => this.press(event), 'pointermove': event => this.follow(event),
            'lostpointercapture': () => Object.assign(this, {drag: null}), 'keydown': event => this.onKey(event),
            // The browser would take the focus from the point that the press has just made.
            'mousedown': event => event.preventDefault(),
        }, graph(shape('path', {class: 'grid', d: `${grid}M0 1L1 0`}), this.path), this.handles);
        this.remover = button('Remove', () => this.removeChosen(), {'data-key': `${key} remove`});
        this.resetter = button('Reset', () => this.replace(pointsOf(''), 0), {'data-key': `${key} reset`});
        /** @type {HTMLElement} */
        this.root = element('div', {class: 'editor'}, this.plot,
            hint('Values run across, and the palette up. Drag a point, or press anywhere to add one.'),
            buttonRow(button('Add a point', () => this.addInWidestGap(), {'data-key': `${key} add`}), this.remover,
                this.resetter));
        this.build();
    }

    get isAtEnd() {
        return this.chosen === 0 || this.chosen === this.points.length - 1;
    }

    /** @param {number} place */
    handleAt(place) {
        return /** @type {HTMLElement} */ (this.handles.children[place]);
    }

    build() {
        fill(this.handles, ...this.points.map((_, place) => element('button', {
            'type': 'button', 'data-key': `${this.key} point ${place}`,
            'focus': () => {
                this.chosen = place;
                this.refresh();
            },
        })));
        this.refresh();
    }

    refresh() {
        this.path.setAttribute('d', pathOf(this.points));
        this.points.forEach(({x, y}, place) => {
            const handle = this.handleAt(place);
            Object.assign(handle.style, {left: `${100 * x}%`, top: `${100 * (1 - y)}%`});
            handle.setAttribute('aria-pressed', String(place === this.chosen));
            handle.setAttribute('aria-label', `Point ${place + 1}, which takes ${x} to ${y}`);
        });
        this.remover.disabled = this.isAtEnd;
        this.resetter.disabled = !curveText(this.points);
    }

    /** @param {Point[]} points @param {number} chosen */
    replace(points, chosen) {
        Object.assign(this, {points, chosen});
        this.set(curveText(points));
        this.build();
        this.handleAt(chosen).focus({preventScroll: true});
    }

    /**
     * Returns whether there was room for it.
     * @param {Point} point
     */
    add({x, y}) {
        const {points} = this, point = {x: within(x, 0, 1), y: within(y, 0, 1)};
        if (points.length >= MOST_POINTS || points.some(other => Math.abs(other.x - point.x) < LEAST_GAP)) return false;
        const place = points.findIndex(other => other.x > point.x);
        this.replace([...points.slice(0, place), point, ...points.slice(place)], place);
        return true;
    }

    addInWidestGap() {
        const gaps = this.points.slice(1).map((point, k) => point.x - this.points[k].x);
        const [from, to] = this.points.slice(gaps.indexOf(Math.max(...gaps)));
        this.add({x: (from.x + to.x) / 2, y: (from.y + to.y) / 2});
    }

    removeChosen() {
        if (!this.isAtEnd) this.replace(this.points.filter((_, place) => place !== this.chosen), this.chosen - 1);
    }

    /**
     * The ends move only up and down, and no point passes another.
     * @param {number} x @param {number} y
     */
    moveChosen(x, y) {
        const {points, chosen} = this, point = points[chosen], wanted = within(x, 0, 1);
        if (!this.isAtEnd) {
            const [least, most] = [points[chosen - 1].x + LEAST_GAP, points[chosen + 1].x - LEAST_GAP];
            if (least <= most) point.x = within(within(wanted, least, most), 0, 1);
        }
        point.y = within(y, 0, 1);
        this.set(curveText(points));
        this.refresh();
    }

    /** @param {PointerEvent} event */
    press(event) {
        if (event.button !== 0 || !event.isPrimary) return;
        const {left, bottom, width, height} = this.plot.getBoundingClientRect();
        const place = Array.from(this.handles.children).findIndex(handle => handle === event.target);
        if (place >= 0) this.handleAt(this.chosen = place).focus({preventScroll: true});
        else if (!this.add({x: (event.clientX - left) / width, y: (bottom - event.clientY) / height})) return;
        this.drag = {press: event, start: {...this.points[this.chosen]}, hasMoved: false};
        this.plot.setPointerCapture(event.pointerId);
    }

    /** @param {PointerEvent} event */
    follow(event) {
        const {drag} = this, {width, height} = this.plot.getBoundingClientRect();
        if (!drag || event.pointerId !== drag.press.pointerId) return;
        const right = event.clientX - drag.press.clientX, up = drag.press.clientY - event.clientY;
        drag.hasMoved = drag.hasMoved || Math.hypot(right, up) >= LEAST_DRAG_PIXELS;
        if (drag.hasMoved) this.moveChosen(drag.start.x + right / width, drag.start.y + up / height);
    }

    /** @param {KeyboardEvent} event */
    onKey(event) {
        const way = ARROWS[event.key], {x, y} = this.points[this.chosen];
        if (event.altKey || !way && event.key !== 'Delete' && event.key !== 'Backspace') return;
        event.preventDefault();
        event.stopPropagation();
        if (way) this.moveChosen(x + way[0] * KEY_STEP, y + way[1] * KEY_STEP);
        else this.removeChosen();
    }
}

/** @param {string} key @param {string} text @param {(text: string) => unknown} set @returns {HTMLElement} */
export function curveEditor(key, text, set) {
    return new Editor(key, text, set).root;
}
