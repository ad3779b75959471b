package traceflow.comm.transport;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import traceflow.comm.Communicator;
import traceflow.comm.MessageBuffers;
import traceflow.comm.Messages;
import traceflow.comm.PackedMessages;
import traceflow.comm.Reduction;

/**
 * The main thread's part in the collective operations of a process's ranks. Each thread stores its
 * arguments here. Between two barriers the main thread then joins them into one message for each
 * other process, and hands out what arrives.
 */
final class Funnel {
  /**
   * An all-to-all exchange starts another round once it has this many words to send, 32 MB. That
   * bounds its copies, and keeps the messages of many threads within MPI's 32-bit counts.
   */
  private static final int WORDS_PER_ROUND = 1 << 22;

  private static final long[] EMPTY = {};

  /** Words for consecutive ranks of one process, which get a single copy of a broadcast. */
  private record Message(int from, int firstTo, int lastTo, long[] words) {}

  final Communicator processes;
  final Optional<Communicator.Library> library;
  final int threads;
  final int firstRank;
  final int ranks;

  // The arguments of the operation in progress, by thread.
  final long[][][] outgoingWords;
  final long[][][] incomingWords;
  final PackedMessages[] outgoingPacked;
  final PackedMessages[] incomingPacked;
  final Messages[] sends;
  final Messages[] receives;

  private final PackedMessages sent;
  private final PackedMessages received;
  private final int[] lengths;
  private double[] reduced = {};
  private FunneledExchange.@Nullable Shared opened;

  Funnel(Communicator processes, int threads) {
    this.processes = processes;
    this.threads = threads;
    library = processes.library();
    firstRank = processes.rank() * threads;
    ranks = Math.multiplyExact(processes.size(), threads);
    outgoingWords = new long[threads][][];
    incomingWords = new long[threads][][];
    outgoingPacked = new PackedMessages[threads];
    incomingPacked = new PackedMessages[threads];
    sends = new Messages[threads];
    receives = new Messages[threads];
    sent = new PackedMessages(processes.size());
    received = new PackedMessages(processes.size());
    lengths = new int[processes.size()];
  }

  boolean isRemote(int rank) {
    return rank / threads != processes.rank();
  }

  /** Reduces this process's values over all processes, into {@link #reduced}. */
  void allReduce(double[] values, int count, Reduction reduction) {
    if (reduced.length < count) {
      reduced = new double[2 * count];
    }
    System.arraycopy(values, 0, reduced, 0, count);
    processes.allReduce(reduced, count, reduction);
  }

  double[] reduced() {
    return reduced;
  }

  void allToAll() {
    for (long[][] incoming : incomingWords) {
      Arrays.fill(incoming, EMPTY);
    }
    List<Message> remote = new ArrayList<>();
    for (int t = 0; t < threads; t++) {
      long[][] outgoing = outgoingWords[t];
      for (int first = 0, last = 0; first < ranks; first = ++last) {
        while ((last + 1) % threads != 0 && outgoing[last + 1] == outgoing[first]) {
          last++;
        }
        Message message = new Message(firstRank + t, first, last, outgoing[first]);
        if (!isRemote(first)) {
          deliver(message);
        } else if (message.words().length > 0) {
          remote.add(message);
        }
      }
    }
    for (int next = 0; processes.any(next < remote.size()); ) {
      next = sendRound(remote, next);
    }
    // The arrays may be large, and must not outlive their use.
    Arrays.fill(outgoingWords, null);
    Arrays.fill(incomingWords, null);
  }

  /** Sends messages from the given one on, and returns the index of the first that is left. */
  private int sendRound(List<Message> messages, int first) {
    MessageBuffers buffers = new MessageBuffers(processes);
    int next = first;
    for (long words = 0; next < messages.size() && words < WORDS_PER_ROUND; next++) {
      Message message = messages.get(next);
      int process = message.firstTo() / threads;
      buffers.add(process, message.from());
      buffers.add(process, message.firstTo());
      buffers.add(process, message.lastTo());
      buffers.add(process, message.words().length);
      for (long word : message.words()) {
        buffers.add(process, word);
      }
      words += message.words().length;
    }
    for (long[] words : buffers.send()) {
      for (int at = 0; at < words.length; ) {
        int from = (int) words[at++];
        int firstTo = (int) words[at++];
        int lastTo = (int) words[at++];
        int length = (int) words[at++];
        deliver(new Message(from, firstTo, lastTo, Arrays.copyOfRange(words, at, at + length)));
        at += length;
      }
    }
    return next;
  }

  private void deliver(Message message) {
    for (int to = message.firstTo(); to <= message.lastTo(); to++) {
      incomingWords[to - firstRank][message.from()] = message.words();
    }
  }

  /** Exchanges the messages that cross between processes, ordered by sender and then receiver. */
  void exchangePacked() {
    sizeByProcess(outgoingPacked, sent);
    sizeByProcess(incomingPacked, received);
    for (int process = 0, at = 0; process < processes.size(); process++) {
      for (int t = 0; t < threads && process != processes.rank(); t++) {
        PackedMessages outgoing = outgoingPacked[t];
        int length = lengthFor(process, outgoing);
        System.arraycopy(
            outgoing.values(), outgoing.start(process * threads), sent.values(), at, length);
        at += length;
      }
    }
    processes.exchangePacked(sent, received);
    for (int from = 0, at = 0; from < ranks; from++) {
      for (int t = 0; t < threads && isRemote(from); t++) {
        PackedMessages incoming = incomingPacked[t];
        int length = incoming.length(from);
        System.arraycopy(received.values(), at, incoming.values(), incoming.start(from), length);
        at += length;
      }
    }
  }

  private void sizeByProcess(PackedMessages[] byThread, PackedMessages joined) {
    for (int process = 0; process < lengths.length; process++) {
      lengths[process] = 0;
      for (int t = 0; t < threads && process != processes.rank(); t++) {
        lengths[process] = Math.addExact(lengths[process], lengthFor(process, byThread[t]));
      }
    }
    joined.resize(lengths, 1);
  }

  private int lengthFor(int process, PackedMessages messages) {
    return messages.start((process + 1) * threads) - messages.start(process * threads);
  }

  /** Sets up the exchange between processes that {@link #opened} then returns. */
  void open() {
    opened = new FunneledExchange.Shared(this);
  }

  FunneledExchange.Shared opened() {
    return Objects.requireNonNull(opened);
  }
}
