package traceflow.failure;

import java.util.Locale;

/** The names of enum constants as case files, options, messages and results spell them. */
public final class EnumNames {
  private EnumNames() {}

  /** Returns the constant's name in lower case, independently of the locale. */
  public static String of(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }
}
