"""A module for each image file format, with two functions.

`header(data)` is cheap and decodes nothing. `planes(data, profile)` keeps the file's own encoding where PDF
has it too. Both raise `InputError` with a sentence that starts "The image", which `Bitmap` replaces with a
name.
"""
