// picomatch's scanner by itself, without the compiler that its entry point would bring into a bundle.
declare module 'picomatch/lib/scan.js' {
  import type picomatch from 'picomatch';

  const scan: typeof picomatch.scan;
  export default scan;
}
