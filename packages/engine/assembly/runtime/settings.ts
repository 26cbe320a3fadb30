import { listSetting, numberSetting, settingIs } from "./loader";

/** The resolved settings, by their dotted names. Each call leaves Wasm, so read them in constructors. */
export class Settings {
  static number(key: string): f64 {
    return numberSetting(key);
  }

  static item(key: string, index: u32): f64 {
    return listSetting(key, index);
  }

  static count(key: string): u32 {
    return u32(numberSetting(key));
  }

  static flag(key: string): bool {
    return numberSetting(key) !== 0;
  }

  /** A setting in microseconds, as the whole nanoseconds in which the engine keeps time. */
  static nanoseconds(key: string): f64 {
    return nearest<f64>(numberSetting(key) * 1000);
  }

  static is(key: string, value: string): bool {
    return settingIs(key, value);
  }
}
