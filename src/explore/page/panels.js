// The one panel that is open beside the picture.

import {byId, fill, takesText} from './dom.js';
import {edits, listen, state} from './state.js';
import {typing} from './typing.js';

/**
 * @typedef {object} Panel
 * @property {string} name its tool in index.html has the id tool-NAME
 * @property {string} title
 * @property {() => unknown} [follows] what it shows of the camera; it is built again when that changes
 * @property {() => import('./dom.js').Child[]} build
 * @property {() => unknown} [close]
 */

/** @type {Panel | null} */
let open = null;
let followed = '', isDue = false, isPressed = false;

/**
 * The control that was last touched, if it has a state of its own, and whether it has made every change since the
 * panel was built.
 * @type {{control: Element | null, showsAll: boolean}}
 */
const hand = {control: null, showsAll: true};

/**
 * Replaces all of the old tree but the way down to one element, which so keeps its state and any open picker.
 * @param {Element} old @param {Element} fresh @param {Element} kept
 */
function replaceAround(old, fresh, kept) {
    const children = Array.from(old.children), at = children.findIndex(child => child.contains(kept));
    const others = Array.from(fresh.children), way = children[at], twin = others[at];
    if (way?.tagName !== twin?.tagName || way.className !== twin.className) return fill(old, ...others);
    for (const child of children) if (child !== way) child.remove();
    way.before(...others.slice(0, at));
    way.after(...others.slice(at + 1));
    if (way !== kept) replaceAround(way, twin, kept);
}

/** @param {Panel} panel */
function build(panel) {
    const body = byId('panel-body'), {scrollTop} = body, focused = document.activeElement;
    const key = focused instanceof HTMLElement && body.contains(focused) ? focused.dataset.key : undefined;
    const selection = takesText(focused) ? [focused.selectionStart, focused.selectionEnd] : [];
    const kept = hand.showsAll && body.contains(hand.control) ? hand.control : null;
    const fresh = document.createElement('div');
    fill(fresh, ...panel.build());
    typing.isPaused = true;
    if (kept) replaceAround(body, fresh, kept);
    else fill(body, ...Array.from(fresh.children));
    typing.isPaused = false;
    typing.restore(body);
    [followed, isDue, hand.showsAll, body.scrollTop] = [JSON.stringify(panel.follows?.()), false, true, scrollTop];
    if (key === undefined || focused?.isConnected) return;
    const heir = controlWith([key]);
    heir.focus({preventScroll: true});
    if (takesText(heir) && selection.length) heir.setSelectionRange(selection[0], selection[1]);
}

/**
 * The first of these that is there and enabled, or else the panel.
 * @param {string[]} keys @returns {HTMLElement}
 */
function controlWith(keys) {
    const selectors = keys.map(key => `[data-key="${CSS.escape(key)}"]:not(:disabled)`);
    const found = selectors.map(selector => byId('panel').querySelector(selector)).find(each => each);
    return found instanceof HTMLElement ? found : byId('panel');
}

/** @param {string[]} keys */
export function focusInPanel(keys, scrolls = true) {
    if (open && isDue) build(open);
    const control = controlWith(keys);
    control.focus({preventScroll: true});
    if (scrolls) (control.closest('.item') || control).scrollIntoView({block: 'nearest'});
}

// It waits for the hand, whose press would otherwise end on another element, and for edits that are under way.
function refresh() {
    if (open && isDue && !isPressed && !edits.waiting) build(open);
}

/** @param {import('./state.js').Manner} manner */
function outdate({isShown = false}) {
    [isDue, hand.showsAll] = [true, hand.showsAll && isShown];
    refresh();
}

/** Takes back text that has not been applied. Returns whether there was any. */
export function dropTyping() {
    return typing.forget() && (outdate({}), true);
}

export const isPanelBehind = () => open !== null && isDue;

/** Returns whether one was open. */
export function closePanel() {
    if (!open) return false;
    const hadFocus = byId('panel').contains(document.activeElement);
    byId(`tool-${open.name}`).setAttribute('aria-expanded', 'false');
    if (open.close) open.close();
    if (hadFocus) byId('picture').focus();
    open = null;
    typing.forget();
    byId('panel').hidden = true;
    fill(byId('panel-body'));
    return true;
}

/** @param {Panel} panel */
export function togglePanel(panel) {
    const wasOpen = open === panel;
    closePanel();
    if (wasOpen) return;
    open = panel;
    byId(`tool-${panel.name}`).setAttribute('aria-expanded', 'true');
    byId('panel-title').textContent = panel.title;
    byId('panel').hidden = false;
    build(panel);
    byId('panel').focus();
}

/** @param {HTMLElement} body */
function watchHand(body) {
    for (const type of ['pointerdown', 'keydown', 'input'])
        body.addEventListener(type, ({target}) => {
            const touched = /** @type {Element} */ (target);
            hand.control = touched.closest('.editor') || touched.closest('select, [type=color]');
            isPressed = isPressed || type === 'pointerdown';
        }, true);
    for (const type of ['pointerup', 'pointercancel', 'change', 'keydown'])
        addEventListener(type, ({target}) => {
            // A menu shows its choice even if nothing came of it.
            if (type === 'change' && target instanceof HTMLSelectElement && !target.closest('.editor'))
                [hand.control, isDue] = [null, true];
            if (type !== 'change' || !takesText(target)) isPressed = false;
            setTimeout(refresh);
        }, true);
}

/** @param {Panel[]} panels */
export function startPanels(panels) {
    for (const panel of panels) byId(`tool-${panel.name}`).addEventListener('click', () => togglePanel(panel));
    byId('panel-close').addEventListener('click', closePanel);
    let look = state.look;
    listen('view', manner => {
        if (look !== state.look || open && followed !== JSON.stringify(open.follows?.())) outdate(manner);
        look = state.look;
    });
    listen('panel', outdate);
    watchHand(byId('panel-body'));
    typing.watch(byId('panel-body'));
}
