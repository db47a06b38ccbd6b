"""From other people's data to a level. No stage imports another; `pipeline` runs them in turn.

    files -> readers -> Layer -> meaning -> Survey -> network -> Level

They share `conventions`, `geometry`, the user's `Options` and the `Report`.
"""
