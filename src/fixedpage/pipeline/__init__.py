"""From a source to a target: detecting, reading, arranging, saving atomically, and the table of formats."""
