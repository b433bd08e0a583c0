"""The compiled search. It only proposes layouts: what is reported comes from `score`."""
