// Code that comes from V8's cache cannot call import(), so this one call stays out of the bundle.
export = function nativeImport(url: string): Promise<unknown> {
  return import(url)
}
