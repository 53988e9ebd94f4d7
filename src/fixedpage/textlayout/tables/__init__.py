"""Tables: from the structure (`structured`), and from rules, shading and alignment (`finding`)."""
