"""`consultplan init --from`: from a folder of a firm's own files to an instance that reads them.

`samples` opens each sheet, `meanings` says what its columns hold, and `placing` which table it
is. `choosing` settles rival and dated files, `trial` has the real reader test every guess,
`advice` finds what is still to do, and `writing` sets it all down. `starting` runs them in turn.
"""
