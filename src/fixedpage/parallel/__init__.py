"""Worker processes. Pages, batches, JPEG XR and the queries of Mars caches all use this one protocol."""
