// One QuickJS in a WebAssembly instance of its own, called through quickjs-emscripten's C interface. An instance
// is never cleaned up, only dropped, so it is safe to leave one at any point by throwing.
import type {
  BorrowedHeapCharPointer,
  EvalDetectModule,
  EvalFlags,
  HostRefId,
  IntrinsicsFlags,
  JSContextPointer,
  JSContextPointerPointer,
  JSRuntimePointer,
  JSValueConstPointer,
  JSValueConstPointerPointer,
  JSValuePointer,
  JSVoidPointer,
  QuickJSEmscriptenModule,
} from '@jitl/quickjs-ffi-types';
import loadModule from '@jitl/quickjs-wasmfile-release-sync/emscripten-module';
import { QuickJSFFI } from '@jitl/quickjs-wasmfile-release-sync/ffi';
import { type Heap, INITIAL_BYTES } from './heap';

declare const QUICKJS_BASE64: string;

export type Value = JSValuePointer;

export interface Hooks {
  /** Called every 10,000 jumps and calls. True raises an error that the script cannot catch. */
  shouldInterrupt(): boolean;
  /** The one function of ours that code inside can call. */
  told(topic: string, text: string): void;
}

/** What code inside threw. */
export class Thrown {
  constructor(readonly value: Value) {}
}

const STACK_BYTES = 256 << 10;
/** What QuickJS and a small script need. The rest of the first memory is set aside, so that use shows as growth. */
const FIRST_HEAP_BYTES = 1 << 20;
const MAX_ARGUMENTS = 3;
const compiled = new WebAssembly.Module(Buffer.from(QUICKJS_BASE64, 'base64'));

/** Memories lie whole gigabytes apart, so heaps at one offset would all compete for the same sets of the caches. */
const stagger = () => Math.floor((Math.random() * FIRST_HEAP_BYTES) / 2);

export class Engine {
  private readonly ffi: QuickJSFFI;
  private readonly runtime: JSRuntimePointer;
  private readonly context: JSContextPointer;
  private readonly nothing: JSValueConstPointer;
  private readonly scratch: number;
  hooks?: Hooks;

  static async create(heap: Heap): Promise<Engine> {
    const module = await loadModule({
      wasmMemory: heap.memory,
      instantiateWasm: (imports, done) => {
        const instance = new WebAssembly.Instance(compiled, imports);
        done(instance);
        return instance.exports;
      },
    });
    return new Engine(module);
  }

  private constructor(private readonly module: QuickJSEmscriptenModule) {
    const ffi = new QuickJSFFI(module);
    this.ffi = ffi;
    this.scratch = module._malloc(4 * MAX_ARGUMENTS);
    module._malloc(INITIAL_BYTES - this.scratch - FIRST_HEAP_BYTES - stagger());
    const argument = (values: JSValueConstPointer, index: number) =>
      this.text(ffi.QTS_ArgvGetJSValueConstPointer(values, index));
    module.callbacks = {
      shouldInterrupt: () => (this.hooks?.shouldInterrupt() ? 1 : 0),
      callFunction: (_asyncify, _context, _this, count, values) => {
        if (count === 2) this.hooks?.told(argument(values, 0), argument(values, 1));
        return 0 as Value;
      },
      freeHostRef: () => {},
      // No module loader is set, so QuickJS refuses every import by itself.
      loadModuleSource: () => 0 as BorrowedHeapCharPointer,
      normalizeModule: () => 0 as BorrowedHeapCharPointer,
    };
    this.runtime = ffi.QTS_NewRuntime();
    ffi.QTS_RuntimeSetMaxStackSize(this.runtime, STACK_BYTES);
    ffi.QTS_RuntimeEnableInterruptHandler(this.runtime);
    this.context = ffi.QTS_NewContext(this.runtime, 0 as IntrinsicsFlags);
    this.nothing = ffi.QTS_GetUndefined();
  }

  private withText<T>(text: string, use: (pointer: BorrowedHeapCharPointer, size: number) => T): T {
    const bytes = Buffer.from(`${text}\0`);
    const pointer = this.module._malloc(bytes.length) as BorrowedHeapCharPointer;
    if (!pointer) throw new Error('out of memory');
    this.module.HEAPU8.set(bytes, pointer);
    const result = use(pointer, bytes.length - 1);
    this.module._free(pointer);
    return result;
  }

  private unlessThrown(result: Value): Value {
    const thrown = this.ffi.QTS_ResolveException(this.context, result);
    if (thrown) throw new Thrown(thrown);
    return result;
  }

  evaluate(source: string, file: string): Value {
    const run = (pointer: BorrowedHeapCharPointer, size: number) =>
      this.ffi.QTS_Eval(this.context, pointer, size, file, 0 as EvalDetectModule, 0 as EvalFlags);
    return this.unlessThrown(this.withText(source, run));
  }

  call(callee: Value, ...values: Value[]): Value {
    if (values.length) new Uint32Array(this.module.HEAPU8.buffer, this.scratch, values.length).set(values);
    const pointers = this.scratch as JSValueConstPointerPointer;
    return this.unlessThrown(this.ffi.QTS_Call(this.context, callee, this.nothing, values.length, pointers));
  }

  /** Runs promise callbacks until none is left, and says whether there were any. */
  runJobs(): boolean {
    if (!this.ffi.QTS_IsJobPending(this.runtime)) return false;
    do {
      this.free(this.ffi.QTS_ExecutePendingJob(this.runtime, -1, this.scratch as JSContextPointerPointer));
    } while (this.ffi.QTS_IsJobPending(this.runtime));
    return true;
  }

  member(object: Value, name: string): Value {
    const key = this.newText(name);
    const value = this.ffi.QTS_GetProp(this.context, object, key);
    this.free(key);
    return value;
  }

  newText(text: string): Value {
    return this.withText(text, (pointer) => this.ffi.QTS_NewString(this.context, pointer));
  }

  /** The function that calls `hooks.told`. */
  newTeller(): Value {
    return this.ffi.QTS_NewFunction(this.context, 'tell', 2, false, 1 as HostRefId);
  }

  /** An ArrayBuffer, and where its bytes lie in the heap. */
  newBuffer(size: number): [Value, number] {
    const pointer = this.module._malloc(size) as JSVoidPointer;
    this.module.HEAPU8.fill(0, pointer, pointer + size);
    return [this.ffi.QTS_NewArrayBuffer(this.context, pointer, size), pointer];
  }

  text(value: Value | JSValueConstPointer): string {
    const pointer = this.ffi.QTS_GetString(this.context, value);
    const text = this.module.UTF8ToString(pointer);
    this.ffi.QTS_FreeCString(this.context, pointer);
    return text;
  }

  /** Gives the value as text, and frees it. */
  takeText(value: Value): string {
    const text = this.text(value);
    this.free(value);
    return text;
  }

  free(value: Value): void {
    this.ffi.QTS_FreeValuePointer(this.context, value);
  }
}
