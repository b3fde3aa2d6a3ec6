// Values that are too long for an address, such as pictures. The browser stores them, and the address names them.

/** @type {Map<string, string>} */
const names = new Map();

/** @template T @param {IDBRequest<T>} asked @returns {Promise<T>} */
const resultOf = asked => new Promise((resolve, reject) => {
    Object.assign(asked, {onsuccess: () => resolve(asked.result), onerror: () => reject(asked.error)});
});

async function openStore() {
    const opening = indexedDB.open('hadal');
    opening.onupgradeneeded = () => opening.result.createObjectStore('values');
    return (await resultOf(opening)).transaction('values', 'readwrite').objectStore('values');
}

/** @param {string} text */
function nameOf(text) {
    let low = 0, high = 0;
    for (let k = 0; k < text.length; k++) {
        low = Math.imul(low ^ text.charCodeAt(k), 16777619);
        high = Math.imul(high + low | 0, 1540483477) ^ high >>> 15;
    }
    return `stored:${text.length}-${low >>> 0}-${high >>> 0}`;
}

/** @param {string} fragment @param {(error: unknown) => unknown} onFailure */
export function shortened(fragment, onFailure) {
    const LONGEST_VALUE = 2000;
    return fragment.split('&').map(pair => {
        if (pair.length < LONGEST_VALUE) return pair;
        const at = pair.indexOf('=') + 1, value = pair.slice(at), name = names.get(value) || nameOf(value);
        if (!names.has(value)) openStore().then(store => resultOf(store.put(value, name))).catch(onFailure);
        names.set(value, name);
        return pair.slice(0, at) + name;
    }).join('&');
}

/** @param {string} fragment @returns {Promise<string | null>} null if this browser lacks a value */
export async function restored(fragment) {
    const pairs = await Promise.all(fragment.split('&').map(async pair => {
        const [, start, name] = /^([^=]*=)(stored:[\d-]+)$/.exec(pair) || [];
        const value = name && await openStore().then(store => resultOf(store.get(name))).catch(() => null);
        return !name ? pair : value ? start + value : null;
    }));
    return pairs.includes(null) ? null : pairs.join('&');
}
