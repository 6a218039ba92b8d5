// Floats are rare, and their text must match that of the rest of the program, so ../binding/wasm.ts
// reads and spells them.

export declare function readFloat(start: usize, end: usize): f64

/** Returns the end of the text. */
export declare function appendFloat(out: usize, value: f32, isExact: bool): usize
