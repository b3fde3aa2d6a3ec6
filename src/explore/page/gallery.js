export const GALLERY = /** @type {{title: string, scene: import('./scene.js').Scene}[]} */ ([]);
