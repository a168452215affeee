"""Asks a real Java which regular expressions it compiles."""

import subprocess

_PROGRAM = """
import java.nio.charset.StandardCharsets;
import java.util.regex.*;

public class Judge {
    public static void main(String[] arguments) throws Exception {
        for (String line : new String(System.in.readAllBytes(), StandardCharsets.UTF_8).split("\\n")) {
            try {
                Pattern.compile(line).matcher("ann").matches();
                System.out.print("y");
            } catch (RuntimeException fault) {
                System.out.print("n");
            }
        }
    }
}
"""


def java_compiles(expressions, folder):
    source = folder / "Judge.java"
    source.write_text(_PROGRAM)
    text = "".join(f"{expression}\n" for expression in expressions)
    verdicts = subprocess.run(["java", str(source)], input=text.encode(), capture_output=True, check=True).stdout
    return [verdict == ord("y") for _unused, verdict in zip(expressions, verdicts, strict=True)]
