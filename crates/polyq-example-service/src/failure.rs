//! How a request fails.

use std::fmt::Display;

use axum::Json;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};

pub(crate) enum Failure {
    /// The caller's query is at fault.
    Query(polyq::Error),
    Internal,
}

impl Failure {
    /// Logs the cause, which the caller is not told.
    pub(crate) fn internal(cause: impl Display) -> Self {
        eprintln!("{cause}");
        Self::Internal
    }
}

impl From<polyq::Error> for Failure {
    fn from(error: polyq::Error) -> Self {
        Self::Query(error)
    }
}

impl IntoResponse for Failure {
    fn into_response(self) -> Response {
        match self {
            Self::Query(error) => (StatusCode::BAD_REQUEST, Json(error)).into_response(),
            Self::Internal => StatusCode::INTERNAL_SERVER_ERROR.into_response(),
        }
    }
}
