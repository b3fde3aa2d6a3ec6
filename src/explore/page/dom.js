// Building elements. Text only ever enters the page as text.

/** @typedef {Node | string | false | null} Child */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | boolean | ((event: any) => void)>} attributes a function handles that event
 * @param {...Child} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, attributes = {}, ...children) {
    const made = document.createElement(tag);
    for (const [name, value] of Object.entries(attributes)) {
        if (typeof value === 'function') made.addEventListener(name, value);
        else if (value !== false) made.setAttribute(name, value === true ? '' : value);
    }
    fill(made, ...children);
    return made;
}

/** @param {Element} parent @param {...Child} children */
export function fill(parent, ...children) {
    parent.replaceChildren(...children.flatMap(child => child ? [child] : []));
}

/** @param {string} id of an element of index.html @returns {HTMLElement} */
export function byId(id) {
    return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** @param {string} tag of SVG @param {Record<string, string>} attributes @param {...SVGElement} children */
export function shape(tag, attributes, ...children) {
    const made = document.createElementNS('http://www.w3.org/2000/svg', tag);
    for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
    made.append(...children);
    return made;
}

/** @param {string} name of a symbol in index.html @returns {SVGElement} */
export function icon(name) {
    return shape('svg', {'aria-hidden': 'true'}, shape('use', {href: `#icon-${name}`}));
}

/**
 * Its `data-key` lets it keep the focus when its panel is built again.
 * @param {string} label @param {() => unknown} act @param {Record<string, string | boolean>} attributes
 */
export function button(label, act, attributes = {}) {
    return element('button', {'type': 'button', 'click': act, 'data-key': label, ...attributes}, label);
}

/** @param {string} name @param {string} label @param {() => unknown} act */
export function iconButton(name, label, act, disabled = false) {
    return element('button', {
        'type': 'button', 'class': 'icon', 'title': label, 'aria-label': label, 'data-key': label, disabled,
        // The second click of a double one would meet whatever has moved up.
        'click': (/** @type {MouseEvent} */ {detail}) => name === 'close' && detail > 1 || act(),
    }, icon(name));
}

/** @param {string} title @param {...Child} children */
export function group(title, ...children) {
    return element('section', {}, element('h3', {}, title), ...children);
}

/** @param {...Child} children */
export function buttonRow(...children) {
    return element('div', {class: 'buttons'}, ...children);
}

/** @param {string} text */
export function hint(text) {
    return element('p', {class: 'hint'}, text);
}

/** @param {string} name @param {HTMLElement} input @param {string} help */
export function labelled(name, input, help = '') {
    if (input.matches('select')) input.setAttribute('aria-label', capitalised(name));
    return element('label', {class: 'row'}, element('span', {}, capitalised(name)), input,
        help && element('small', {class: 'help'}, capitalised(help)));
}

/**
 * The keys of those that are open, which stay so when they are built again.
 * @type {Set<string>}
 */
export const openFolds = new Set();

/** @param {string} key @param {Child[]} summary @param {() => Child[]} build called once it is open */
export function fold(key, summary, build) {
    const body = element('div', {class: 'fold'});
    const show = () => {
        if (details.open && !body.firstChild) fill(body, ...build());
    };
    // At the click, because the panel may be built again before the toggle is reported.
    const note = () => details.open ? openFolds.delete(key) : openFolds.add(key);
    /** @type {HTMLDetailsElement} */
    const details = element('details', {open: openFolds.has(key), toggle: show},
        element('summary', {'data-key': key, 'click': note}, ...summary), body);
    show();
    return details;
}

/** @param {EventTarget | null} target @returns {target is HTMLInputElement | HTMLTextAreaElement} */
export function takesText(target) {
    return target instanceof Element && target.matches('input[type=text], textarea');
}

/** Whether the user is likely to have a finger, and no keys. */
export const isByTouch = () => matchMedia('(pointer: coarse), (max-width: 480px)').matches;

/** @param {string} text @returns {string} */
export function capitalised(text) {
    const beginsWithFile = /^\S+\.\w/.test(text);
    return beginsWithFile ? text : text.charAt(0).toUpperCase() + text.slice(1);
}

/** @param {(files: File[]) => unknown} take @param {Record<string, string | boolean>} attributes */
export function chooseFiles(take, attributes = {}) {
    /** @type {HTMLInputElement} */
    const input = element('input', {type: 'file', change: () => take(Array.from(input.files || [])), ...attributes});
    input.click();
}
