package traceflow.input.text;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.junit.jupiter.api.Test;
import traceflow.comm.transport.ThreadRanks;

class ByteCursorTest {
  @Test
  void anIndexDoesNotChangeWhereASkipEnds() {
    Random random = new Random(1);
    byte[] text = new byte[1500];
    for (int k = 0; k < text.length; k++) {
      text[k] = (byte) (k % 700 == 699 ? '<' : "123 \n".charAt(random.nextInt(5)));
    }
    TextIndex index =
        ThreadRanks.run(3, comm -> TextIndex.of(comm, FileBytes.of("text", text))).get(0);
    FileBytes file = FileBytes.of("text", text);

    assertThat(index.isPlain(1)).isTrue();
    for (TextIndex.Item item : TextIndex.Item.values()) {
      for (int start = 0; start < text.length; start++) {
        ByteCursor plain = new ByteCursor(file);
        ByteCursor indexed = new ByteCursor(file, index);
        plain.seek(start);
        indexed.seek(start);
        int most = random.nextInt(300);
        assertThat(new long[] {indexed.skip(item, most), indexed.position()})
            .containsExactly(plain.skip(item, most), plain.position());
      }
    }
  }
}
