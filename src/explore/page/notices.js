// Messages in the corner of the picture.

import {byId, capitalised, element, iconButton} from './dom.js';

const MOST_NOTICES = 3, SECONDS_SHOWN = 7;

/**
 * An error stays until it is dismissed, or the user goes on.
 * @param {string} text
 */
export function notify(text, isError = false) {
    const list = byId('notices'), words = capitalised(text);
    for (const old of Array.from(list.children)) if (old.textContent === words) old.remove();
    /** @type {HTMLDivElement} */
    const notice = element('div', {class: isError ? 'card error' : 'card', role: isError ? 'alert' : 'status'},
        element('p', {}, words), iconButton('close', 'Dismiss', () => notice.remove()));
    list.append(notice);
    if (list.children.length > MOST_NOTICES) list.children[0].remove();
    if (!isError) setTimeout(() => notice.remove(), 1000 * SECONDS_SHOWN);
}

export function dismissAll() {
    byId('notices').replaceChildren();
}

export function dismissErrors() {
    byId('notices').querySelectorAll('.error').forEach(notice => notice.remove());
}

/** @param {unknown} failure */
export function complain(failure) {
    // These two have been dealt with: the user cancelled, or a banner says that the server is gone.
    if (failure instanceof Error && ['AbortError', 'ServerGone'].includes(failure.name)) return;
    const text = failure instanceof Error ? failure.message : String(failure);
    notify(text.includes('out of memory') ? `${text}. Each part of the explorer has a share of --memory.` : text, true);
}
