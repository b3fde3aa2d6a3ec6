// The one panel that is open beside the picture.

import {byId, fill} from './dom.js';
import {listen} from './state.js';

/**
 * @typedef {object} Panel
 * @property {string} name its tool in index.html has the id tool-NAME
 * @property {string} title
 * @property {() => unknown} shows what it is built from; it is built again when that changes
 * @property {() => import('./dom.js').Child[]} build
 * @property {() => unknown} [close]
 */

/** @type {Panel | null} */
let open = null;
let shown = '';

/** @param {Panel} panel */
function build(panel) {
    const body = byId('panel-body'), {scrollTop} = body, focused = document.activeElement;
    const key = focused instanceof HTMLElement && body.contains(focused) ? focused.dataset.key : undefined;
    fill(body, ...panel.build());
    shown = JSON.stringify(panel.shows());
    body.scrollTop = scrollTop;
    if (key === undefined) return;
    const heir = controlWith([key]);
    heir.focus({preventScroll: true});
    if (focused instanceof HTMLTextAreaElement && heir instanceof HTMLTextAreaElement)
        heir.setSelectionRange(focused.selectionStart, focused.selectionEnd);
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
    const control = controlWith(keys);
    control.focus({preventScroll: true});
    if (scrolls) (control.closest('.item') || control).scrollIntoView({block: 'nearest'});
}

/** @param {import('./state.js').Manner} manner */
function refresh({isShown}) {
    if (!open) return;
    const before = shown;
    shown = JSON.stringify(open.shows());
    if (shown !== before && !isShown) build(open);
}

/** Returns whether one was open. */
export function closePanel() {
    if (!open) return false;
    const hadFocus = byId('panel').contains(document.activeElement);
    byId(`tool-${open.name}`).setAttribute('aria-expanded', 'false');
    if (open.close) open.close();
    open = null;
    byId('panel').hidden = true;
    fill(byId('panel-body'));
    if (hadFocus) byId('picture').focus();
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

/** @param {Panel[]} panels */
export function startPanels(panels) {
    for (const panel of panels) byId(`tool-${panel.name}`).addEventListener('click', () => togglePanel(panel));
    byId('panel-close').addEventListener('click', closePanel);
    listen('view', refresh);
    listen('look', refresh);
}
