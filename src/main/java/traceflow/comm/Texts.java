package traceflow.comm;

import com.carrotsearch.hppc.LongArrayList;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/** Passes texts between the ranks. */
public final class Texts {
  private Texts() {}

  /** Every rank's texts in the order of the ranks, on every rank. Collective. */
  public static List<String> allGather(Communicator comm, Collection<String> texts) {
    LongArrayList own = new LongArrayList();
    for (String text : texts) {
      own.add(text.length());
      text.chars().forEach(own::add);
    }
    long[] words = MessageBuffers.join(comm.allGather(own.toArray()));
    List<String> all = new ArrayList<>();
    int at = 0;
    while (at < words.length) {
      char[] letters = new char[(int) words[at++]];
      for (int k = 0; k < letters.length; k++) {
        letters[k] = (char) words[at++];
      }
      all.add(new String(letters));
    }
    return all;
  }
}
