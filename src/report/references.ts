// The sources that a report may cite. Its text names them by author and year, in these words.

export const REFERENCES: Readonly<Record<string, string>> = {
  'Aalen and Johansen 1978':
    'Aalen OO, Johansen S. An empirical transition matrix for non-homogeneous Markov chains based on censored observations. Scandinavian Journal of Statistics 1978;5:141–150.',
  'Basagaña et al. 2013':
    'Basagaña X, Barrera-Gómez J, Benet M, Antó JM, Garcia-Aymerich J. A framework for multiple imputation in cluster analysis. American Journal of Epidemiology 2013;177:718–725.',
  'Binder 1983':
    'Binder DA. On the variances of asymptotically normal estimators from complex surveys. International Statistical Review 1983;51:279–292.',
  'Bolck et al. 2004':
    'Bolck A, Croon M, Hagenaars J. Estimating latent structure models with categorical variables: one-step versus three-step estimators. Political Analysis 2004;12:3–27.',
  'Clogg and Goodman 1984':
    'Clogg CC, Goodman LA. Latent structure analysis of a set of multidimensional contingency tables. Journal of the American Statistical Association 1984;79:762–771.',
  'Cox 1972':
    'Cox DR. Regression models and life-tables. Journal of the Royal Statistical Society, Series B 1972;34:187–220.',
  'Dayton and Macready 1988':
    'Dayton CM, Macready GB. Concomitant-variable latent-class models. Journal of the American Statistical Association 1988;83:173–178.',
  'Grambsch and Therneau 1994':
    'Grambsch PM, Therneau TM. Proportional hazards tests and diagnostics based on weighted residuals. Biometrika 1994;81:515–526.',
  'Hagenaars 1988':
    'Hagenaars JA. Latent structure models with direct effects between indicators: local dependence models. Sociological Methods & Research 1988;16:379–405.',
  'Hastie et al. 2009':
    'Hastie T, Tibshirani R, Friedman J. The Elements of Statistical Learning. 2nd ed. New York: Springer; 2009.',
  'Hedeker and Gibbons 1994':
    'Hedeker D, Gibbons RD. A random-effects ordinal regression model for multilevel analysis. Biometrics 1994;50:933–944.',
  'Hennig 2007':
    'Hennig C. Cluster-wise assessment of cluster stability. Computational Statistics & Data Analysis 2007;52:258–271.',
  'Huang and Bandeen-Roche 2004':
    'Huang GH, Bandeen-Roche K. Building an identifiable latent class model with covariate effects on underlying and measured variables. Psychometrika 2004;69:5–32.',
  'Kaplan and Meier 1958':
    'Kaplan EL, Meier P. Nonparametric estimation from incomplete observations. Journal of the American Statistical Association 1958;53:457–481.',
  'LeDell et al. 2015':
    'LeDell E, Petersen M, van der Laan M. Computationally efficient confidence intervals for cross-validated area under the ROC curve estimates. Electronic Journal of Statistics 2015;9:1583–1607.',
  'Li et al. 1991':
    'Li KH, Raghunathan TE, Rubin DB. Large-sample significance levels from multiply imputed data using moment-based statistics and an F reference distribution. Journal of the American Statistical Association 1991;86:1065–1073.',
  'Lin et al. 2002':
    'Lin H, Turnbull BW, McCulloch CE, Slate EH. Latent class models for joint analysis of longitudinal biomarker and event process data: application to longitudinal prostate-specific antigen readings and prostate cancer. Journal of the American Statistical Association 2002;97:53–65.',
  'Lubke and Muthén 2005':
    'Lubke GH, Muthén B. Investigating population heterogeneity with factor mixture models. Psychological Methods 2005;10:21–39.',
  'McLachlan 1987':
    'McLachlan GJ. On bootstrapping the likelihood ratio test statistic for the number of components in a normal mixture. Applied Statistics 1987;36:318–324.',
  'McLachlan and Peel 2000': 'McLachlan GJ, Peel D. Finite Mixture Models. New York: Wiley; 2000.',
  'Muthén and Shedden 1999':
    'Muthén B, Shedden K. Finite mixture modeling with mixture outcomes using the EM algorithm. Biometrics 1999;55:463–469.',
  'Nagin 1999':
    'Nagin DS. Analyzing developmental trajectories: a semiparametric, group-based approach. Psychological Methods 1999;4:139–157.',
  'Ostrouchov et al. 2024':
    'Ostrouchov G, Gagnon D, Gerlovin H. clustra: Clustering longitudinal trajectories. R package, version 0.2.1; 2024.',
  'Pinheiro and Bates 1995':
    'Pinheiro JC, Bates DM. Approximations to the log-likelihood function in the nonlinear mixed-effects model. Journal of Computational and Graphical Statistics 1995;4:12–35.',
  'Proust et al. 2006':
    'Proust C, Jacqmin-Gadda H, Taylor JMG, Ganiayre J, Commenges D. A nonlinear model with latent process for cognitive evolution using multivariate longitudinal data. Biometrics 2006;62:1014–1024.',
  'Rao and Scott 1984':
    'Rao JNK, Scott AJ. On chi-squared tests for multiway contingency tables with cell proportions estimated from survey data. Annals of Statistics 1984;12:46–60.',
  'Rao and Wu 1988':
    'Rao JNK, Wu CFJ. Resampling inference with complex survey data. Journal of the American Statistical Association 1988;83:231–241.',
  'Rubin 1987': 'Rubin DB. Multiple Imputation for Nonresponse in Surveys. New York: Wiley; 1987.',
  'Sarkar and Leong 2001':
    'Sarkar M, Leong TY. Fuzzy K-means clustering with missing values. Proceedings of the AMIA Symposium 2001:588–592.',
  'Thanataveerat 2020':
    'Thanataveerat A. Clustering algorithm for zero-inflated data [dissertation]. New York: Columbia University; 2020.',
  'Vermunt 2010':
    'Vermunt JK. Latent class modeling with covariates: two improved three-step approaches. Political Analysis 2010;18:450–469.',
  'Zhang et al. 2016':
    'Zhang Z, Fang H, Wang H. Multiple imputation based clustering validation (MIV) for big longitudinal trial data with missing values in eHealth. Journal of Medical Systems 2016;40:146.',
  'Zou 2004':
    'Zou G. A modified Poisson regression approach to prospective studies with binary data. American Journal of Epidemiology 2004;159:702–706.',
};

/** Those that the text cites, as "Cox 1972" or "Cox (1972)", by author. */
export function referencesIn(text: string): string[] {
  const plain = text.replace(/ \((\d{4})\)/g, ' $1');
  return Object.entries(REFERENCES).flatMap(([label, reference]) => (plain.includes(label) ? reference : []));
}
