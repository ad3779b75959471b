package traceflow.input.text;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import traceflow.failure.BadInputException;

/**
 * What is wrong with a case, gathered so that one run reports it all. Reading goes on with
 * stand-ins.
 */
public final class Diagnostics {
  /** Throws the first mistake, and keeps nothing. */
  public static final Diagnostics STRICT = new Diagnostics();

  private static final int MAX_SHOWN = 30;

  private final Set<String> messages = new LinkedHashSet<>();
  private final Set<String> warnings = new LinkedHashSet<>();
  private int reports;

  public void report(BadInputException mistake) {
    if (this == STRICT) {
      throw mistake;
    }
    reports++;
    messages.add(String.valueOf(mistake.getMessage()));
  }

  /**
   * Reads one part. What it throws after it has reported a mistake may be a stand-in's doing, and
   * is dropped.
   */
  public <T> Optional<T> attempt(Supplier<T> part) {
    int before = reports;
    try {
      return Optional.of(part.get());
    } catch (BadInputException mistake) {
      if (reports == before) {
        report(mistake);
      }
      return Optional.empty();
    }
  }

  /** The same, but it gives nothing in place of a result with stand-ins. */
  public <T> Optional<T> flawless(Supplier<T> part) {
    int before = reports;
    return attempt(part).filter(result -> reports == before);
  }

  public void warn(String warning) {
    if (this != STRICT) {
      warnings.add(warning);
    }
  }

  public List<String> messages() {
    return List.copyOf(messages);
  }

  public List<String> warnings() {
    return List.copyOf(warnings);
  }

  /**
   * Ends an attempt that cannot go on without a part whose mistake has been reported. It is never
   * shown.
   */
  public static BadInputException reported() {
    return new BadInputException("a part of the case could not be read");
  }

  /** Throws them as one, if there are any. */
  public static void refuse(List<String> messages) {
    if (messages.size() == 1) {
      throw new BadInputException(messages.get(0));
    }
    if (!messages.isEmpty()) {
      throw new BadInputException(
          "there are "
              + messages.size()
              + " mistakes"
              + (messages.size() > MAX_SHOWN ? ", the first of which are" : "")
              + ":\n  "
              + messages.stream().limit(MAX_SHOWN).collect(Collectors.joining("\n  ")));
    }
  }
}
