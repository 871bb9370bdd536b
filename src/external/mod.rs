//! Running a MIP solver's command on a model.
