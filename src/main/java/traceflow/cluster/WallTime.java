package traceflow.cluster;

import java.time.Instant;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A limit on a job's wall time. */
public record WallTime(long seconds) {
  /** All three parts are required, because Slurm reads 02:00 as two minutes, not two hours. */
  private static final Pattern FORM =
      Pattern.compile("(?:(\\d{1,4})-)?(\\d{1,5}):([0-5]\\d):([0-5]\\d)");

  /** Reads HH:MM:SS or D-HH:MM:SS. */
  public static Optional<WallTime> parse(String text) {
    Matcher parts = FORM.matcher(text);
    if (!parts.matches()) {
      return Optional.empty();
    }
    long days = parts.group(1) == null ? 0 : Long.parseLong(parts.group(1));
    long hours = 24 * days + Long.parseLong(parts.group(2));
    long seconds =
        60 * (60 * hours + Long.parseLong(parts.group(3))) + Long.parseLong(parts.group(4));
    return Optional.of(new WallTime(seconds)).filter(time -> time.seconds > 0);
  }

  /**
   * Returns the seconds until the given limit or the end of the Slurm job (which Slurm states from
   * version 23.02), whichever is first. It is infinite if there is neither.
   */
  public static double secondsLeft(
      Optional<WallTime> limit, Map<String, String> environment, Instant now) {
    String end = environment.getOrDefault("SLURM_JOB_END_TIME", "");
    return Math.min(
        limit.map(time -> (double) time.seconds).orElse(Double.POSITIVE_INFINITY),
        end.matches("\\d{1,15}")
            ? (double) (Long.parseLong(end) - now.getEpochSecond())
            : Double.POSITIVE_INFINITY);
  }

  /** Formats the time as HH:MM:SS, which both schedulers accept. */
  @Override
  public String toString() {
    return String.format(
        Locale.ROOT, "%02d:%02d:%02d", seconds / 3600, seconds / 60 % 60, seconds % 60);
  }
}
