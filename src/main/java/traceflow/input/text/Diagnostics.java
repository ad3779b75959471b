package traceflow.input.text;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import traceflow.failure.BadInputException;

/**
 * Collects the errors and warnings of a case, so that one run reports all of them. After an error,
 * a reader continues with a placeholder for the invalid value.
 */
public final class Diagnostics {
  /** An instance that throws the first error at once and discards warnings. */
  public static final Diagnostics STRICT = new Diagnostics();

  private static final int MAX_SHOWN = 30;

  private final Set<String> messages = new LinkedHashSet<>();
  private final Set<String> warnings = new LinkedHashSet<>();
  private int errorCount;

  public void report(BadInputException error) {
    if (this == STRICT) {
      throw error;
    }
    errorCount++;
    messages.add(String.valueOf(error.getMessage()));
  }

  /**
   * Reads one part of a case, and returns empty if that throws. The exception is recorded only if
   * the part has reported no error yet, since otherwise a placeholder may have caused it.
   */
  public <T> Optional<T> attempt(Supplier<T> part) {
    int before = errorCount;
    try {
      return Optional.of(part.get());
    } catch (BadInputException error) {
      if (errorCount == before) {
        report(error);
      }
      return Optional.empty();
    }
  }

  /** Like {@link #attempt}, but also returns empty if the part reported an error and continued. */
  public <T> Optional<T> attemptWithoutErrors(Supplier<T> part) {
    int before = errorCount;
    return attempt(part).filter(result -> errorCount == before);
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
   * Returns an exception that abandons an {@link #attempt} whose error has already been reported.
   * The user never sees its message.
   */
  public static BadInputException alreadyReported() {
    return new BadInputException("a part of the case could not be read");
  }

  /** Throws one exception that lists the given errors, unless there are none. */
  public static void throwIfAny(List<String> messages) {
    if (messages.size() == 1) {
      throw new BadInputException(messages.get(0));
    }
    if (!messages.isEmpty()) {
      throw new BadInputException(
          "there are "
              + messages.size()
              + " errors"
              + (messages.size() > MAX_SHOWN ? ", the first of which are" : "")
              + ":\n  "
              + messages.stream().limit(MAX_SHOWN).collect(Collectors.joining("\n  ")));
    }
  }
}
