package traceflow.input.text;

import java.util.stream.IntStream;
import traceflow.comm.Block;
import traceflow.comm.Communicator;
import traceflow.comm.MessageBuffers;

/**
 * The numbers of words, lines and letters in each block of a file. With them a {@link ByteCursor}
 * skips over text without reading it, so that each rank can go straight to its own part.
 */
public final class TextIndex {
  /** An index with which all skipped text is read. */
  public static final TextIndex NONE = new TextIndex(new long[0]);

  /** The bits of each count in a block's entry, which has two flags above the three counts. */
  private static final int BITS = 16;

  private static final long HAS_MARK = 1L << (3 * BITS);
  private static final long ENDS_IN_WORD = 2 * HAS_MARK;

  /** What is counted. A letter is any byte above the blank, and a word is a run of letters. */
  public enum Item {
    WORD(0),
    LINE_END(BITS),
    LETTER(2 * BITS);

    private final int shift;

    Item(int shift) {
      this.shift = shift;
    }

    boolean startsAt(int next, boolean isInWord) {
      return this == LINE_END ? next == '\n' : next > ' ' && (this == LETTER || !isInWord);
    }
  }

  private final long[] blocks;

  private TextIndex(long[] blocks) {
    this.blocks = blocks;
  }

  /** Each rank counts an equal part of the file. Binary data need no index. Collective. */
  public static TextIndex of(Communicator comm, FileBytes file) {
    if (comm.size() == 1
        || comm.any(comm.computeCollectively(() -> !file.isSeekable() || isBinary(file)))) {
      return NONE;
    }
    long[] own = comm.computeCollectively(() -> count(comm, file));
    return new TextIndex(MessageBuffers.join(comm.allGather(own)));
  }

  private static boolean isBinary(FileBytes file) {
    byte[] head = file.head(ByteCursor.MAX_BLOCK);
    return IntStream.range(0, head.length).anyMatch(k -> head[k] == 0);
  }

  private static long[] count(Communicator comm, FileBytes file) {
    ByteCursor in = new ByteCursor(file);
    Block own = Block.of(comm, file.size() / in.blockSize());
    long[] entries = new long[Math.toIntExact(own.length())];
    in.seek(Math.max(0, own.first() * in.blockSize() - 1));
    boolean isInWord = own.first() > 0 && in.read() > ' ';
    for (int block = 0; block < entries.length; block++) {
      entries[block] = entry(in.readBlock(), isInWord);
      isInWord = (entries[block] & ENDS_IN_WORD) != 0;
    }
    return entries;
  }

  private static long entry(byte[] block, boolean startsInWord) {
    long words = 0;
    long lineEnds = 0;
    long letters = 0;
    boolean hasMark = false;
    boolean isInWord = startsInWord;
    for (byte next : block) {
      boolean isLetter = (next & 0xFF) > ' ';
      words += isLetter && !isInWord ? 1 : 0;
      lineEnds += next == '\n' ? 1 : 0;
      letters += isLetter ? 1 : 0;
      hasMark |= isMark(next);
      isInWord = isLetter;
    }
    return words << Item.WORD.shift
        | lineEnds << Item.LINE_END.shift
        | letters << Item.LETTER.shift
        | (hasMark ? HAS_MARK : 0)
        | (isInWord ? ENDS_IN_WORD : 0);
  }

  /** Whether a byte ends a list of numbers: it starts a Gmsh section or a tag, or pads Base64. */
  static boolean isMark(int next) {
    return next == '$' || next == '<' || next == '=';
  }

  /** Whether a block is known to have no mark. */
  boolean isPlain(long block) {
    return block < blocks.length && (blocks[(int) block] & HAS_MARK) == 0;
  }

  int count(long block, Item item) {
    return (int) (blocks[(int) block] >> item.shift) & ((1 << BITS) - 1);
  }

  boolean endsInWord(long block) {
    return (blocks[(int) block] & ENDS_IN_WORD) != 0;
  }
}
